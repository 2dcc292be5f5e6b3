"""Each entry's score, its scale, and each patient's baseline and follow-up."""
