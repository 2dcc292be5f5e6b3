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
