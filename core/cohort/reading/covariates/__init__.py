"""One value of each covariate for each patient."""
