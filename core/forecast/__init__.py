"""One patient's forecast, with its sentences and cautions."""
