/**
 * The log chance of which scores lie on a boundary, when that follows the level f:
 *   P(y = 0) = inv_logit(alpha[1] - gamma[1] f)
 *   P(y = 1 | y > 0) = inv_logit(alpha[2] - gamma[2] (1 - f))
 *
 * @param inside, floors, ceilings The levels at scores inside (0, 1), at 0 and at 1
 */
real boundary_log_chance(vector inside, vector floors, vector ceilings, vector alpha,
                         vector gamma) {
  vector[rows(inside) + rows(ceilings)] above_floor = append_row(inside, ceilings);
  return sum(log_inv_logit(alpha[1] - gamma[1] * floors))
         + sum(log1m_inv_logit(alpha[1] - gamma[1] * above_floor))
         + sum(log_inv_logit(alpha[2] - gamma[2] * (1 - ceilings)))
         + sum(log1m_inv_logit(alpha[2] - gamma[2] * (1 - inside)));
}
