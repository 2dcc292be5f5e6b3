// The recovery curve model of Wang, Rudin, McCormick and Gore.
functions {
  // The model
  #include functions/curve.stan
  #include functions/distributions.stan
  #include functions/boundary.stan
  // The sampler's changes of variables, which alter the speed and never the posterior
  #include functions/coordinates.stan
  #include functions/whitening.stan
  #include functions/response.stan
  #include functions/unpacking.stan
}
data {
  #include data/cohort.stan
  #include data/priors.stan
  #include data/whitening.stan
}
transformed data {
  vector[K] intercept = one_hot_vector(K, 1);
}
parameters {
  vector[P] w;                                 // the population, whitened
  matrix[N, 3] e;                              // the patients, whitened
}
model {
  // The population: a regression for each of A, B and C, and the spreads about them
  vector[P] x = centre + root * w;
  vector[4] phi = spreads_lp(x, K);
  vector[K] b_A = coefficients(x, K, 1);
  vector[K] b_B = coefficients(x, K, 2);
  vector[K] b_C = coefficients_of_C(x, K, phi[3]);
  b_A ~ normal(logit(mu[1]) * intercept, s[1]);
  b_B ~ normal(logit(mu[2]) * intercept, s[2]);
  b_C ~ normal(log(mu[3]) * intercept, s[3]);
  phi ~ exponential(lambda);

  // The patients: each one's lasting drop A, further early drop B and recovery time C
  vector[G] mode_A = inv_logit(X * b_A);
  vector[G] mode_B = inv_logit(X * b_B);
  vector[G] log_mode_C = X * b_C;
  array[3] vector[N] own = patients_lp(e, x - centre, mode_A, mode_B, log_mode_C, phi,
                                       X, group, H, h, response);
  vector[N] logit_A = own[1];
  vector[N] logit_B = own[2];
  vector[N] log_C = own[3];
  logit_A ~ logit_beta_mode(mode_A, phi[1], group);
  logit_B ~ logit_beta_mode(mode_B, phi[2], group);
  log_C ~ log_gamma_mode(log_mode_C[group], phi[3]);

  // The scores, about the level f(t) = S (1 - A) (1 - B exp(-t / C))
  vector[M] f = recovery_level(logit_A, logit_B, log_C, S, patient, t);
  y ~ beta_mode(head(f, M_inside), phi[4]);

  // The part of the posterior that this run keeps to. Over all territories, the chances sum to 1.
  territory ~ categorical_logit(border_intercepts + border_slopes * x);

  // Which scores lie at 0 or at 1
  if (boundary_follows_curve) {
    vector[2] alpha = boundary_intercepts(x);
    vector[2] gamma = boundary_slopes_lp(x);
    alpha ~ logistic(0, 1);
    gamma ~ exponential(gamma_rate);
    target += boundary_log_chance(f, M_inside, M_floor, alpha, gamma);
  }
}
