"""An exact move for the effects of a level that has only a few patients.

Two patients who never dropped may have no early loss, or may have recovered at once. The level's
posterior then has long arms at right angles, which gradients cannot get between. A jump draws many
values of the level's three effects from their prior, and picks among them and the present one by
their posterior weight: conditional importance sampling, which leaves the posterior unchanged.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats
from .coordinates import Point
from .density import choose, patient_log_likelihood, patient_log_prior
from .problem import Problem
from .whitening import prior_stand_in

LARGEST_SMALL_LEVEL = 6
TRIES = 512


@dataclass(frozen=True)
class SmallLevel:
    """Moving a row of coefficients along the unit vector `direction` affects only `members`."""

    members: Bools
    direction: Floats
    problem: Problem

    def jump(self, x: Floats, u: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        problem, present = self.problem, Point.at(x, self.problem)
        along = (present.coefficients - problem.coefficient_means) @ self.direction
        moves = rng.normal(-along, problem.priors.s, (TRIES, 3))
        moves[0] = 0
        tried_x = np.tile(x, (TRIES, 1))
        tried_x[:, : problem.n_coefficients] += np.kron(moves, self.direction)

        # The members move with their level, keeping their place within it.
        tried = Point.at(tried_x, problem)
        mean, precision = prior_stand_in(tried.linear_predictors(problem), tried.phi)
        tried_u = mean + (u[self.members] - mean[0]) * np.sqrt(precision[0] / precision)
        log_weights = (
            patient_log_prior(problem, tried, tried_u)
            + patient_log_likelihood(problem, present, tried_u)
            - np.log(precision).sum(axis=-1) / 2
        ).sum(axis=1)

        chosen, moved = choose(log_weights, rng), u.copy()
        moved[self.members] = tried_u[chosen]
        return tried_x[chosen], moved


def small_levels(problem: Problem) -> list[SmallLevel]:
    """The few-patient groups that the coefficients can move alone, reference levels included."""
    design = problem.design
    indicators = [column == column.max() for column in design.T if len(np.unique(column)) == 2]
    groups = indicators + [~members for members in indicators]
    # The indicators of one covariate are neighbours, and its reference level is in none of them.
    for first in range(len(indicators)):
        covered = indicators[first]
        for members in indicators[first + 1 :]:
            if (covered & members).any():
                break
            covered = covered | members
            groups.append(~covered)

    levels = []
    for members in {group.tobytes(): group for group in groups}.values():
        if 0 < members.sum() <= LARGEST_SMALL_LEVEL:
            direction = np.linalg.lstsq(design, members.astype(float))[0]
            if np.allclose(design @ direction, members, rtol=0, atol=1e-9):
                unit = direction / np.linalg.norm(direction)
                levels.append(SmallLevel(members, unit, problem.among(members)))
    return levels


def calm_levels(problem: Problem, moves: Floats, allowed: float = 0) -> Floats:
    """Moves of x, one a column, that together shift no small level's modes by over `allowed`.

    What they do to every other patient stays as it was.
    """
    levels = small_levels(problem)
    directions, modes = np.zeros((2, 3 * len(levels), problem.n_population))
    for number, level in enumerate(levels):
        block = np.s_[3 * number : 3 * number + 3, : problem.n_coefficients]
        directions[block] = np.kron(np.eye(3), level.direction)
        modes[block] = np.kron(np.eye(3), level.problem.design.mean(axis=0))
    shifts = modes @ moves
    excess = np.maximum(0, 1 - allowed / np.linalg.norm(shifts, axis=1, keepdims=True))
    return moves - directions.T @ np.linalg.pinv(modes @ directions.T) @ (excess * shifts)
