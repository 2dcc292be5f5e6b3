"""The model families and a mixed model, scored on the same patients and folds."""
