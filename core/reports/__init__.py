"""The patient handout and the study report."""
