/** The share of the dip that is left: an exponential from 1 at the start to 0 after `span`. */
vector remaining(vector elapsed, real span, real C) {
  return 1 - expm1(-elapsed / C) / expm1(-span / C);
}
