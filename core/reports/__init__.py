"""Forecasts in plain words, the patient's handout and the study report."""
