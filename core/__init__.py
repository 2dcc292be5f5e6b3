"""Recovery curves after treatment: the model of Wang, Rudin, McCormick and Gore."""

__version__ = "1.0.0"
