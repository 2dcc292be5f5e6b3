vector<lower=0>[3] mu;                       // A, B, C
vector<lower=0>[3] s;                        // A, B, C
vector<lower=0>[4] lambda;                   // A, B, C, M

// With the paper's constant chance of a boundary answer, theta and p are conjugate and
// independent of all else. They are drawn outside Stan, and only inside scores are passed.
int<lower=0, upper=1> boundary_follows_curve;
real<lower=0> gamma_rate;
