"""The curves of each class of patient."""
