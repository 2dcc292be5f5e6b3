"""From a long or a wide table to entries: the cells that should hold a score."""
