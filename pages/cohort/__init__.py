"""From a file to the patients who are studied."""
