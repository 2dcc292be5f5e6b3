"""The pages that show whether the model can be trusted on this cohort."""
