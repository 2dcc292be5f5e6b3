// Unbounded coordinates in which the posterior is closer to a normal than it is in logits.
// Each function adds its log Jacobian to the target.

/**
 * A spread in (0, 1). Above a knee near 0, its coordinate is about its square root, which is how
 * it moves the patients. In a logit, a long flat tail would end at a steep wall.
 *
 * It stops at 1e-9, where the default prior has 1e-8 of its mass. Further down, rounding errors in
 * the densities grow into false peaks that trap a chain.
 */
vector spread_lp(vector x) {
  real knee = 0.03;
  vector[rows(x)] scale = knee * log1p_exp(x / knee);
  target += sum(log(2 * scale) - square(scale) + log_inv_logit(x / knee));
  return -expm1(-square(scale) - 1e-9);
}

/** The logit of a patient's A or B. A beta's logit has exponential tails, and u has normal ones. */
vector to_logit_lp(vector u) {
  vector[rows(u)] sixth = square(u) / 6;
  vector[rows(u)] stretch = sqrt(1 + sixth);
  target += sum(log(stretch + sixth ./ stretch));
  return u .* stretch;
}
