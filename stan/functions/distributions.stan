// The beta and the gamma, given by their mode and a spread in (0, 1). With k = 1 / spread - 1:
//   Beta(1 + k mode, 1 + k (1 - mode))        Gamma(1 / spread, k / mode)
// Each density is written out, so that what all elements share is computed once.

/** The log density of scores y, each inside (0, 1). */
real beta_mode_lpdf(vector y, vector mode, real spread) {
  real k = 1 / spread - 1;
  vector[rows(y)] alpha = 1 + k * mode;
  return rows(y) * lgamma(k + 2) - sum(lgamma(alpha)) - sum(lgamma((k + 2) - alpha))
         + k * (dot_product(mode, logit(y)) + sum(log1m(y)));
}

/** The log density of u, where inv_logit(u) has the beta distribution of its group's mode. */
real logit_beta_mode_lpdf(vector u, vector mode, real spread, array[] int group) {
  real k = 1 / spread - 1;
  vector[rows(mode)] alpha = 1 + k * mode;
  vector[rows(mode)] log_gammas = lgamma(alpha) + lgamma((k + 2) - alpha);
  return rows(u) * lgamma(k + 2) - sum(log_gammas[group])
         + dot_product(alpha[group], u) - (k + 2) * sum(log1p_exp(u));
}

/** The log density of u, where exp(u) has the gamma distribution. */
real log_gamma_mode_lpdf(vector u, vector log_mode, real spread) {
  real shape = 1 / spread;
  vector[rows(u)] log_standard = u - log_mode + log(shape - 1);
  return shape * sum(log_standard) - sum(exp(log_standard)) - rows(u) * lgamma(shape);
}
