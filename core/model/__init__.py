"""What any fitted model is: its family, stopping rule, verdict, summary and file."""
