"""From bytes to a grid of text, for each kind of file."""
