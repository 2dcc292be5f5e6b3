Scores are mapped to 0 to 1, with 1 the best. A patient with baseline $S$ has the level
$ f(t) = S (1 - A)(1 - B e^(-t \/ C)) $
at time $t$ after treatment. $A$ is the lasting loss, $B$ the early loss and $C$ the recovery time.
With standardised covariates $x$, and each beta and gamma given by its mode and its spread,
$
  A & tilde "beta"("logistic"(z_A + b_A dot x), phi_A) quad & z_A & tilde "Normal"("logit" mu_A, s_A) \
  B & tilde "beta"("logistic"(z_B + b_B dot x), phi_B) quad & z_B & tilde "Normal"("logit" mu_B, s_B) \
  C & tilde "gamma"(exp(z_C + b_C dot x), phi_C) quad & z_C & tilde "Normal"(log mu_C, s_C)
$
Each $b$ is $"Normal"(0, s)$, and each $phi$ is $"Exponential"(lambda)$ cut at 1.
A score $y$ is $"beta"(f(t), phi_M)$ unless it lies at an end of the scale.
#if boundary == "constant" [
  That happens with chance $theta$, and the score is then 1 with chance $p$. Both have uniform priors.
] else [
  The chances of that follow the level:
  $ P(y = 0) = "logistic"(alpha_0 - gamma_0 f) quad quad P(y = 1 | y != 0) = "logistic"(alpha_1 - gamma_1 (1 - f)) $
  Each $alpha$ has a standard logistic prior, and each $gamma$ an exponential one with mean 10.
]
