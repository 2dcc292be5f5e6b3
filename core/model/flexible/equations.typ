Patient $i$ reports the value $v_k$ at time $t$ when a latent $z$ falls between that value's cuts,
unless the answer is a one-off. The first and last visits are at $t_1$ and $t_2$.

$
  y_(i t) & = v_k quad "when" quad c_(k-1) < z_(i t) <= c_k \
  z_(i t) & tilde "Normal"(mu(t) + a_i - d_i r(t), sigma) \
  r(t) & = (e^(-(t - t_1) slash C) - e^(-(t_2 - t_1) slash C)) / (1 - e^(-(t_2 - t_1) slash C)) \
  mu(t) & = "late" - "dip" dot r(t) + "departure"(t) \
  (a_i, d_i) & tilde "Normal"(b x_i, Sigma)
$
