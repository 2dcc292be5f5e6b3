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
