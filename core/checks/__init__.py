"""Whether the model can be trusted on a cohort."""
