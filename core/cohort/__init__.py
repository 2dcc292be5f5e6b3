"""From a file to a cohort: reading, scales, filters and features."""
