/** Rows of two normals with means m, standard deviations sd and correlation rho. */
real correlated_normal_lpdf(matrix own, matrix m, vector sd, real rho) {
  vector[rows(own)] first = own[:, 1] - m[:, 1];
  return normal_lpdf(first | 0, sd[1])
         + normal_lpdf(own[:, 2] | m[:, 2] + rho * sd[2] / sd[1] * first,
                       sd[2] * sqrt(1 - square(rho)));
}

/** The sum of v over each patient's scores. */
vector per_patient(vector v, array[] int last) {
  vector[size(last)] running = cumulative_sum(v)[last];
  return running - head(append_row(0, running), size(last));
}

/**
 * Each patient's own late level and dip, with the Jacobian added to the target.
 *
 * Were each score a normal measurement of late - dip * r, the pair would be normal, with a
 * precision L L' and a mean L' \ g. So e = L' own - g is nearly a standard normal whatever the
 * population is. The change of variables is exact: the stand-ins only decide the speed.
 *
 * @param m, sd, rho The pair's prior
 * @param residual, weight Each score's stand-in: its distance from the average, and its precision
 */
matrix unwhiten_lp(matrix e, matrix m, vector sd, real rho, vector r, vector residual,
                   vector weight, array[] int last) {
  int N = rows(e);
  real Q11 = 1 / ((1 - square(rho)) * square(sd[1]));
  real Q22 = 1 / ((1 - square(rho)) * square(sd[2]));
  real Q21 = -rho * sqrt(Q11 * Q22);
  vector[rows(r)] weight_r = weight .* r;
  vector[N] L11 = sqrt(Q11 + per_patient(weight, last));
  vector[N] L21 = (Q21 - per_patient(weight_r, last)) ./ L11;
  vector[N] L22 = sqrt(Q22 + per_patient(weight_r .* r, last) - square(L21));
  target += -sum(log(L11 .* L22));

  vector[N] h1 = m * [Q11, Q21]' + per_patient(weight .* residual, last);
  vector[N] h2 = m * [Q21, Q22]' - per_patient(weight_r .* residual, last);
  vector[N] g1 = h1 ./ L11;
  vector[N] g2 = (h2 - L21 .* g1) ./ L22;
  vector[N] dip = (g2 + e[:, 2]) ./ L22;
  return append_col((g1 + e[:, 1] - L21 .* dip) ./ L11, dip);
}
