"""The cohort beside copies of it that the fitted model makes up."""
