// The flexible curve: this project's extension of the paper's model, in whitened coordinates.
functions {
  #include flexible/curve.stan
  #include flexible/answers.stan
  #include flexible/coordinates.stan
  #include flexible/patients.stan
}
data {
  #include flexible/data.stan
}
parameters {
  vector[P] w;                                 // the population, whitened
  matrix[N, 2] e;                              // the patients, whitened
}
model {
  // The population, from its coordinates.
  vector[P] x = centre + root * w;
  real total = exp(x[1]);
  real rho = tanh(x[2]);
  vector[3] sd = spreads(total, x[3:4], rho, usual_remaining);  // of late level, dip and noise
  real C = exp(x[5]);
  vector[2] wild_log_odds = x[6:7];
  vector[2 + 2 * K + J] location = in_units_lp(x[8:P], total);
  real late = anchor + location[1];
  real dip = location[2];
  matrix[K, 2] W = to_matrix(head(tail(location, 2 * K + J), 2 * K), K, 2);
  vector[J] departure = tail(location, J)
                        - centring .* (location[1] - dip * remaining(inner, span, C));

  // The priors, each on the scale that is sampled, so that none needs a further Jacobian.
  [late, dip] ~ normal(0, s_curve);
  log(C) ~ normal(log(mu_c), s_c);
  departure ~ student_t(3, 0, s_departure);
  to_vector(W) ~ normal(0, s_effect);
  log(sd) ~ normal(log(mu_spread), [s_spread, s_spread, s_noise]');
  atanh(rho) ~ normal(0, s_correlation);
  wild_log_odds ~ normal(log(mu_wild), s_wild);

  // The average course.
  vector[T] r = remaining(elapsed, span, C);
  vector[T] mu = late - dip * r + between * departure;
  vector[M] left = r[time];
  vector[M] average = mu[time];

  // How each patient's late level and dip differ from it.
  matrix[N, 2] predicted = X * W;
  matrix[N, 2] own = unwhiten_lp(e, predicted, sd, rho, left, edge + total * beyond - average,
                                 trust ./ (square(sd[3]) + square(total) * slack), last);
  own ~ correlated_normal(predicted, sd, rho);

  vector[M] level = average + own[patient, 1] - own[patient, 2] .* left;
  target += answers_log_chance(low, high, level, sd[3], wild_log_odds, at_end, if_stray, stray_odds);
}
