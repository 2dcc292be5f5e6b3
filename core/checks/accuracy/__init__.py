"""How well a model forecasts patients whom it has not seen."""
