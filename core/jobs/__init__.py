"""Background work and its results on disk."""
