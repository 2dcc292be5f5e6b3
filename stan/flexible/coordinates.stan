// The population is sampled in units of a score's whole standard deviation. One visit fixes that
// total but not its parts, and yes or no fixes everything but the total. In these coordinates
// both leave a straight ridge, which whitening removes.

/**
 * The standard deviations of late level, dip and noise. The Jacobian to their logs is 1.
 *
 * @param log_ratio Of the first two to the noise
 * @param r The share of the dip that remains at the time when the total applies
 */
vector spreads(real total, vector log_ratio, real rho, real r) {
  real a = exp(log_ratio[1]);
  real d = exp(log_ratio[2]) * r;
  return total * exp(append_row(log_ratio, 0)) / sqrt(1 + a * a - 2 * rho * a * d + d * d);
}

/** Multiplies by the total, with the Jacobian added to the target. */
vector in_units_lp(vector v, real total) {
  target += rows(v) * log(total);
  return total * v;
}
