"""The model of Wang, Rudin, McCormick and Gore, with its A, B and C."""
