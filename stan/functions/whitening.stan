// Whitening makes each patient's coordinates u nearly a standard normal e, whatever the population
// parameters are. It is an exact change of variables: the normal stand-ins only decide how
// quickly the chains mix.

/** The mean and precision (two columns) of a normal like the coordinate of a beta. */
matrix beta_stand_in(vector mode, real spread) {
  real k = 1 / spread - 1;
  // log(x - 0.4) and its derivative are close to digamma and trigamma for every x >= 1.
  vector[rows(mode)] a = 0.6 + k * mode;
  vector[rows(mode)] b = (1.2 + k) - a;
  vector[rows(mode)] mean_logit = log(a ./ b);
  // The inverse of to_logit_lp, and its squared slope there.
  vector[rows(mode)] r = sqrt(1 + square(mean_logit) * (2.0 / 3));
  vector[rows(mode)] shrink = 2 / (1 + r);
  return append_col(mean_logit .* sqrt(shrink),
                    a .* b .* square(r) .* shrink / (1.2 + k) + 1.0 / 6);
}

/** The mean and precision (two columns) of a normal like the log of a gamma. */
matrix gamma_stand_in(vector log_mode, real spread) {
  real a = 1 / spread - 0.4;
  return append_col(log_mode + log(a / (1 / spread - 1)), rep_vector(a, rows(log_mode)));
}

/**
 * Each patient's u, with the Jacobian added to the target.
 *
 * With prior stand-ins of mean m and diagonal precision D, and a likelihood stand-in of
 * precision H and shift h, write D + H = L L'. Then u = L' \ (L \ (D m + h) + e).
 * The 3 by 3 algebra is written out so that it runs over all patients at once.
 *
 * @param A, B, C Each group's prior stand-in
 * @param H The lower triangle by rows: 11, 21, 22, 31, 32, 33
 * @param weight What H and h are multiplied by first: 1 / phi_M
 */
matrix unwhiten_lp(matrix e, matrix A, matrix B, matrix C, array[] int group,
                   array[] vector H, array[] vector h, real weight) {
  int N = rows(e);
  vector[N] L11 = sqrt(A[group, 2] + weight * H[1]);
  vector[N] L21 = weight * H[2] ./ L11;
  vector[N] L31 = weight * H[4] ./ L11;
  vector[N] L22 = sqrt(B[group, 2] + weight * H[3] - square(L21));
  vector[N] L32 = (weight * H[5] - L21 .* L31) ./ L22;
  vector[N] L33 = sqrt(C[group, 2] + weight * H[6] - square(L31) - square(L32));
  target += -sum(log(L11 .* L22 .* L33));

  vector[N] v1 = ((A[:, 2] .* A[:, 1])[group] + weight * h[1]) ./ L11;
  vector[N] v2 = ((B[:, 2] .* B[:, 1])[group] + weight * h[2] - L21 .* v1) ./ L22;
  vector[N] v3 = ((C[:, 2] .* C[:, 1])[group] + weight * h[3] - L31 .* v1 - L32 .* v2) ./ L33;

  vector[N] u3 = (v3 + e[:, 3]) ./ L33;
  vector[N] u2 = (v2 + e[:, 2] - L32 .* u3) ./ L22;
  vector[N] u1 = (v1 + e[:, 1] - L21 .* u2 - L31 .* u3) ./ L11;
  return append_col(append_col(u1, u2), u3);
}
