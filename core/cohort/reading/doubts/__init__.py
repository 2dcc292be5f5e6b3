"""What the chosen reading leaves unexplained, put as questions."""
