"""Fitting the model, and its curves."""
