"""The patient's handout and the study report, as PDFs."""
