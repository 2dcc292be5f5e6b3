// From the sampler's coordinates to the model's parameters. A function whose name ends in _lp
// adds its log Jacobian to the target. The population's x holds, in this order: K coefficients
// for each of A, B and C, four spreads, and any alpha and log gamma of the boundary answers.

/** The coefficients of A (1) or B (2): the intercept z, then the slopes. */
vector coefficients(vector x, int K, int which) {
  return x[((which - 1) * K + 1):(which * K)];
}

/** The scores fix the mean of C far better than its mode, so x holds the mean. The Jacobian is 1. */
vector coefficients_of_C(vector x, int K, real phi_C) {
  return coefficients(x, K, 3) + log1m(phi_C) * one_hot_vector(K, 1);
}

/** The spreads phi of A, B, C and the scores. */
vector spreads_lp(vector x, int K) {
  return spread_lp(x[(3 * K + 1):(3 * K + 4)]);
}

/** The intercepts alpha of the chances of a score at 0 and at 1. */
vector boundary_intercepts(vector x) {
  return x[(rows(x) - 3):(rows(x) - 2)];
}

/** Their slopes gamma, which are positive. */
vector boundary_slopes_lp(vector x) {
  vector[2] gamma = exp(x[(rows(x) - 1):rows(x)]);
  target += sum(log(gamma));
  return gamma;
}

/**
 * Each patient's logit A, logit B and log C, from his whitened e.
 *
 * @param shift How far the population's x is from the centre of the whitening
 * @param mode_A, mode_B, log_mode_C, phi The distribution of each group's patients
 */
array[] vector patients_lp(matrix e, vector shift, vector mode_A, vector mode_B, vector log_mode_C,
                           vector phi, matrix X, array[] int group, array[] vector H,
                           array[] vector h, array[] matrix response) {
  matrix[rows(e), 6] moved = drivers(shift, X)[group];
  matrix[rows(e), 3] u = unwhiten_lp(respond_lp(e, moved, response),
                                     beta_stand_in(mode_A, phi[1]), beta_stand_in(mode_B, phi[2]),
                                     gamma_stand_in(log_mode_C, phi[3]), group, H, h, 1 / phi[4]);
  vector[rows(e)] logit_A = to_logit_lp(u[:, 1]);
  vector[rows(e)] logit_B = to_logit_lp(u[:, 2]);
  return {logit_A, logit_B, u[:, 3]};
}
