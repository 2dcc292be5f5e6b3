"""Numbers, times, lists and counts in words. It knows nothing of the rest."""
