"""Fits of the paper's model to cohorts whose truth is known."""
