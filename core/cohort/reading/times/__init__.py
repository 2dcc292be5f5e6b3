"""Each entry's exact time and nominal visit."""
