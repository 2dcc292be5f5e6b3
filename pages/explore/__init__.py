"""The Explore pages: patients, scatter and strata."""
