"""From a grid of text to patients, times, scores and covariates."""
