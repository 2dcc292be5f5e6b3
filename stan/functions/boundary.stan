/**
 * The log chance of which scores lie on a boundary, when that follows the level f:
 *   P(y = 0) = inv_logit(alpha[1] - gamma[1] f)
 *   P(y = 1 | y > 0) = inv_logit(alpha[2] - gamma[2] (1 - f))
 *
 * @param f The levels at the scores inside (0, 1), then at those at 0, then at those at 1
 */
real boundary_log_chance(vector f, int n_inside, int n_floor, vector alpha, vector gamma) {
  vector[n_inside] inside = head(f, n_inside);
  // Stan refuses a segment that starts past the end, even an empty one.
  vector[n_floor] floors = tail(head(f, n_inside + n_floor), n_floor);
  vector[rows(f) - n_inside - n_floor] ceilings = tail(f, rows(f) - n_inside - n_floor);
  vector[rows(f) - n_floor] above_floor = append_row(inside, ceilings);
  return sum(log_inv_logit(alpha[1] - gamma[1] * floors))
         + sum(log1m_inv_logit(alpha[1] - gamma[1] * above_floor))
         + sum(log_inv_logit(alpha[2] - gamma[2] * (1 - ceilings)))
         + sum(log1m_inv_logit(alpha[2] - gamma[2] * (1 - inside)));
}
