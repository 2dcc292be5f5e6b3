"""What one cell or heading says: words, numbers, dates, visits and missing codes."""
