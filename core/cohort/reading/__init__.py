"""From a file to a cohort. `intake` runs the stages, each of which has a folder."""
