"""The hierarchical model: its description, its fit and its forecasts."""
