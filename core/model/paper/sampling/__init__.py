"""How the posterior is sampled: the pilot, the whitening and the run to convergence."""
