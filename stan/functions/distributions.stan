// The beta and the gamma, given by their mode and a spread in (0, 1). With k = 1 / spread - 1:
//   Beta(1 + k mode, 1 + k (1 - mode))        Gamma(1 / spread, k / mode)
// Each density is written out, so that what all elements share is computed once.

/** The summed log of the beta's normalising constants, given k and each k * mode. */
real beta_mode_normaliser(vector k_mode, real k) {
  return rows(k_mode) * lgamma(k + 2) - sum(lgamma(1 + k_mode)) - sum(lgamma((1 + k) - k_mode));
}

/** The log density of scores y, each inside (0, 1). */
real beta_mode_lpdf(vector y, vector mode, real spread) {
  real k = 1 / spread - 1;
  vector[rows(y)] k_mode = k * mode;
  return beta_mode_normaliser(k_mode, k) + dot_product(k_mode, logit(y)) + k * sum(log1m(y));
}

/** The log density of u, where inv_logit(u) has the beta distribution. */
real logit_beta_mode_lpdf(vector u, vector mode, real spread) {
  real k = 1 / spread - 1;
  vector[rows(u)] k_mode = k * mode;
  return beta_mode_normaliser(k_mode, k) + dot_product(1 + k_mode, u)
         - (k + 2) * sum(log1p_exp(u));
}

/** The log density of u, where exp(u) has the gamma distribution. */
real log_gamma_mode_lpdf(vector u, vector log_mode, real spread) {
  real shape = 1 / spread;
  vector[rows(u)] log_standard = u - log_mode + log(shape - 1);
  return shape * sum(log_standard) - sum(exp(log_standard)) - rows(u) * lgamma(shape);
}
