"""Which column is the patient, the time and the score, on the evidence of headings and values."""
