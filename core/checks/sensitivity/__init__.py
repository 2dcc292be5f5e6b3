"""How far the paper's model depends on its priors and on the baseline."""
