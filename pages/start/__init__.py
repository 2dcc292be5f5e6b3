"""The way in, and the method explained."""
