"""The paper's curve, and least squares for it, on plain arrays."""
