"""What the scores show before any model is fitted."""
