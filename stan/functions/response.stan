// A patient's posterior is not quite normal, so it answers to the population in ways that the
// stand-ins miss. Left to the sampler, each such change holds the population back.

/** All that a group's prior depends on: its three linear predictors, and the three spreads. */
matrix drivers(vector x, matrix X) {
  int K = cols(X);
  return append_col(X * to_matrix(x[1:(3 * K)], K, 3),
                    rep_matrix(x[(3 * K + 1):(3 * K + 3)]', rows(X)));
}

/**
 * Shift, stretch and shear each patient's e, with the Jacobian added to the target.
 *
 * @param moved How far each patient's drivers are from the centre
 * @param response The learnt slopes of three shifts, three log stretches and three shears
 */
matrix respond_lp(matrix e, matrix moved, array[] matrix response) {
  array[9] vector[rows(e)] r;
  for (j in 1:9) {
    r[j] = rows_dot_product(response[j], moved);
  }
  target += sum(r[4] + r[5] + r[6]);
  return append_col(append_col(r[1] + exp(r[4]) .* e[:, 1] + r[7] .* e[:, 2] + r[8] .* e[:, 3],
                               r[2] + exp(r[5]) .* e[:, 2] + r[9] .* e[:, 3]),
                    r[3] + exp(r[6]) .* e[:, 3]);
}
