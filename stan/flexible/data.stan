int<lower=1> N;                                // patients
int<lower=0> K;                                // standardised covariates, with the baseline's
matrix[N, K] X;

// Times count from the first visit.
int<lower=0> J;                                // inner knots: usually the visits between two others
vector<lower=0>[J] inner;
real<lower=0> span;                            // the last knot
int<lower=1> T;                                // distinct times
vector<lower=0>[T] elapsed;
matrix[T, J] between;                          // interpolates from the inner knots to the times

// Follow-up scores, sorted by patient. Each says that a latent z lay between two cuts.
int<lower=1> M;
array[M] int<lower=1, upper=N> patient;
array[M] int<lower=1, upper=T> time;
array[N] int<lower=1, upper=M> last;           // each patient's last score
vector[M] low;
vector[M] high;
matrix<lower=0>[M, 2] at_end;                  // whether it is the worst score, and the best
vector<lower=0>[M] if_stray;                   // its share of the cohort's, times stray_odds
real<lower=0> stray_odds;

// The priors.
real<lower=0> s_curve;
real<lower=0> mu_c;
real<lower=0> s_c;
real<lower=0> s_departure;
real<lower=0> s_effect;
real<lower=0> mu_spread;
real<lower=0> s_spread;
real<lower=0> s_noise;
real<lower=0> s_correlation;
real<lower=0> mu_wild;
real<lower=0> s_wild;

// The whitening, from the pilot and warm-up. It changes the speed and never the posterior.
int<lower=9> P;
vector[P] centre;
matrix[P, P] root;
real anchor;
real usual_remaining;
vector[J] centring;                            // 1 samples a knot's mean, and 0 its departure
vector[M] edge;                                // each score's normal stand-in
vector[M] beyond;
vector<lower=0>[M] slack;
vector<lower=0>[M] trust;
