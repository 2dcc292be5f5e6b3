"""A better whitening, learnt from draws of the posterior."""

import numpy as np

from ...arrays import Floats
from .coordinates import Point
from .likelihood import linearise
from .problem import Problem
from .whitening import Whitening


def repilot(problem: Problem, x: Floats, u: Floats, previous: Whitening) -> Whitening:
    """From draws of the population `x` and of the patients `u`.

    Each stand-in is the straight line that best fits the gradient of the patient's likelihood
    over his draws. By Stein's identity that matches his posterior's mean and covariance, with far
    less noise than subtracting a prior's precision from an estimated one.
    """
    gradients = np.array(
        [
            linearise(problem, Point.at(point, problem), patients).gradient(problem)
            for point, patients in zip(x, u, strict=True)
        ]
    )
    offsets = (u - u.mean(axis=0)).transpose(1, 2, 0)
    squares = offsets @ offsets.swapaxes(1, 2) + 1e-9 * np.eye(3)
    slopes = np.linalg.solve(squares, offsets @ gradients.swapaxes(0, 1))
    curvatures, axes = np.linalg.eigh(-(slopes + slopes.swapaxes(1, 2)) / 2)
    precision = axes @ (np.maximum(curvatures, 0)[..., None] * axes.swapaxes(1, 2))
    shift = gradients.mean(axis=0) + np.einsum("nij,nj->ni", precision, u.mean(axis=0))

    trust = len(x) / (len(x) + x.shape[1])
    covariance = trust * np.cov(x.T) + (1 - trust) * previous.root @ previous.root.T
    return Whitening(x.mean(axis=0), np.linalg.cholesky(covariance), precision, shift)
