/**
 * The level after treatment: f(t) = S (1 - A) (1 - B exp(-t / C)).
 *
 * @param logit_A, logit_B, log_C Each patient's parameters
 * @param S Each patient's baseline
 * @param patient, t The patient and the time of each score
 * @return The level at each score
 */
vector recovery_level(vector logit_A, vector logit_B, vector log_C, vector S,
                      array[] int patient, vector t) {
  vector[rows(S)] plateau = S .* inv_logit(-logit_A);
  vector[rows(S)] dip = plateau .* inv_logit(logit_B);
  vector[rows(S)] decay = -exp(-log_C);
  return plateau[patient] - dip[patient] .* exp(t .* decay[patient]);
}
