"""Recovery curves after treatment: the model of Wang, Rudin, McCormick and Gore."""
