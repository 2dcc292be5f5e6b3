// The recovery curve model of Wang, Rudin, McCormick and Gore, in whitened coordinates.
functions {
  #include functions/curve.stan
  #include functions/distributions.stan
  #include functions/boundary.stan
  #include functions/coordinates.stan
  #include functions/whitening.stan
  #include functions/response.stan
}
data {
  int<lower=1> N;                              // patients
  int<lower=1> K;                              // a column of ones, then standardised features
  int<lower=1> G;                              // groups of patients with equal features
  matrix[G, K] X;
  array[N] int<lower=1, upper=G> group;
  vector<lower=0, upper=1>[N] S;               // baselines

  // Follow-up scores: first those inside (0, 1), then those at 0, then those at 1.
  int<lower=0> M_inside;
  int<lower=0> M_floor;
  int<lower=0> M;
  array[M] int<lower=1, upper=N> patient;
  vector<lower=0>[M] t;
  vector<lower=0, upper=1>[M_inside] y;

  vector<lower=0>[3] mu;                       // A, B, C
  vector<lower=0>[3] s;                        // A, B, C
  vector<lower=0>[4] lambda;                   // A, B, C, M

  // With the paper's constant chance of a boundary answer, theta and p are conjugate and
  // independent of all else. They are drawn outside Stan, and only inside scores are passed.
  int<lower=0, upper=1> boundary_follows_curve;
  real<lower=0> gamma_rate;

  // The whitening, from the pilot and warm-up. It changes the speed and never the posterior.
  int<lower=7> P;
  vector[P] centre;
  matrix[P, P] root;
  array[6] vector[N] H;
  array[3] vector[N] h;
  array[9] matrix[N, 6] response;

  // Where the posterior has several modes, each has a territory with its own whitening. A run
  // keeps to one, and the territory is drawn again between runs. Usually there is only one.
  int<lower=1> T;
  int<lower=1, upper=T> territory;
  vector[T] border_intercepts;
  matrix[T, P] border_slopes;
}
parameters {
  vector[P] w;                                 // the population, whitened
  matrix[N, 3] e;                              // the patients, whitened
}
model {
  vector[P] x = centre + root * w;
  vector[4] phi = spread_lp(x[(3 * K + 1):(3 * K + 4)]);
  vector[K] b_A = x[1:K];                      // z_A, then the slopes
  vector[K] b_B = x[(K + 1):(2 * K)];
  // The scores fix the mean of C far better than its mode, so x holds the mean. The Jacobian is 1.
  vector[K] b_C = x[(2 * K + 1):(3 * K)] + log1m(phi[3]) * one_hot_vector(K, 1);

  b_A ~ normal(logit(mu[1]) * one_hot_vector(K, 1), s[1]);
  b_B ~ normal(logit(mu[2]) * one_hot_vector(K, 1), s[2]);
  b_C ~ normal(log(mu[3]) * one_hot_vector(K, 1), s[3]);
  phi ~ exponential(lambda);

  vector[G] mode_A = inv_logit(X * b_A);
  vector[G] mode_B = inv_logit(X * b_B);
  vector[G] log_mode_C = X * b_C;
  matrix[N, 6] moved = drivers(x - centre, X)[group];
  matrix[N, 3] u = unwhiten_lp(respond_lp(e, moved, response),
                               beta_stand_in(mode_A, phi[1]), beta_stand_in(mode_B, phi[2]),
                               gamma_stand_in(log_mode_C, phi[3]), group, H, h, 1 / phi[4]);
  vector[N] logit_A = to_logit_lp(u[:, 1]);
  vector[N] logit_B = to_logit_lp(u[:, 2]);
  vector[N] log_C = u[:, 3];
  logit_A ~ logit_beta_mode(mode_A, phi[1], group);
  logit_B ~ logit_beta_mode(mode_B, phi[2], group);
  log_C ~ log_gamma_mode(log_mode_C[group], phi[3]);

  vector[M] f = recovery_level(logit_A, logit_B, log_C, S, patient, t);
  y ~ beta_mode(head(f, M_inside), phi[4]);

  territory ~ categorical_logit(border_intercepts + border_slopes * x);

  if (boundary_follows_curve) {
    vector[2] alpha = x[(P - 3):(P - 2)];
    vector[2] gamma = exp(x[(P - 1):P]);
    target += sum(log(gamma));
    alpha ~ logistic(0, 1);
    gamma ~ exponential(gamma_rate);
    target += boundary_log_chance(head(f, M_inside), tail(head(f, M_inside + M_floor), M_floor),
                                  tail(f, M - M_inside - M_floor), alpha, gamma);
  }
}
