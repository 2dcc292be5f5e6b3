"""The Stan program and its NumPy twin, against the literal program and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
import stanli
from scipy import stats
from scipy.special import expit, logit, logsumexp

from core.curve.shape import Curves
from core.model.paper.options import Priors
from core.model.paper.sampling import density
from core.model.paper.sampling.coordinates import KNEE, Point, to_curves
from core.model.paper.sampling.density import linearise
from core.model.paper.sampling.kernel import PROGRAM, stan_data
from core.model.paper.sampling.pilot import default_start, run_pilot
from core.model.paper.sampling.problem import Problem
from core.model.paper.sampling.territories import Territories, Territory
from tests.cohorts import small_cohort
from tests.literal import literal_model

# No two alike, so that one used in another's place shows.
PRIORS = Priors(
    **{"mu_a": 0.3, "mu_b": 0.65, "mu_c": 7, "s_a": 0.7, "s_b": 1.3, "s_c": 0.9},
    **{"lambda_a": 4, "lambda_b": 9, "lambda_c": 6, "lambda_m": 17},
)
MIR = stanli.stan_to_mir(PROGRAM.read_text(encoding="utf-8"), PROGRAM.parent)


class Case:
    """A tiny cohort with scores on both boundaries, and some random places in its posterior."""

    def __init__(self, seed, n_features, boundary="constant"):
        rng = np.random.default_rng(seed)
        cohort = small_cohort(5, seed)
        score = cohort.score.copy()
        score[rng.choice(len(score), 5, replace=False)] = [0, 0, 0, 1, 1]
        self.cohort, self.features = replace(cohort, score=score), rng.normal(size=(5, n_features))
        self.problem = Problem.of(self.cohort, self.features, PRIORS, boundary)
        pilot = run_pilot(self.problem, default_start(self.problem))
        self.whitening = replace(pilot, response=0.1 * rng.normal(size=pilot.response.shape))
        self.model = self.model_in(Territory(Territories.around([pilot], self.problem), 0))
        self.places = 0.8 * rng.normal(size=(4, self.model.n_unconstrained))

    def model_in(self, territory):
        return stanli.Model(mir=MIR, data=stan_data(self.problem, self.whitening, territory))

    def state(self, place):
        w, e = np.split(place, [self.problem.n_population])
        return self.whitening.unwhiten(self.problem, w, e.reshape(3, -1).T)

    def parameters(self, place):
        x, u = self.state(place)
        return Point.at(x, self.problem), to_curves(u)

    def stan_densities(self, model=None):
        return np.array([(model or self.model).log_prob_grad(place)[0] for place in self.places])


def log_jacobian(function, place):
    steps = 1e-6 * np.eye(len(place))
    slopes = [(function(place + step) - function(place - step)) / 2e-6 for step in steps]
    return np.linalg.slogdet(slopes)[1]


def scipy_beta(mode, spread):
    return stats.beta(1 + (1 / spread - 1) * mode, 1 + (1 / spread - 1) * (1 - mode))


def scipy_gamma(mode, spread):
    return stats.gamma(1 / spread, scale=mode / (1 / spread - 1))


@pytest.mark.parametrize(("seed", "n_features"), [(1, 0), (2, 1), (3, 3)])
def test_the_log_density_is_the_literal_programs(seed, n_features):
    case = Case(seed, n_features)
    literal = literal_model(case.cohort, case.features, PRIORS)

    def unconstrained(place):
        point, curves = case.parameters(place)
        z, slopes = point.coefficients[:, 0], point.coefficients[:, 1:].ravel()
        patients = [logit(curves.a), logit(curves.b), np.log(curves.c)]
        return np.concatenate([z, slopes, logit(point.phi), *patients])

    theta_and_p = [case.problem.n_population] * 2
    expected = [
        literal.log_prob_grad(np.insert(unconstrained(place), theta_and_p, 0.2))[0]
        + log_jacobian(unconstrained, place)
        for place in case.places
    ]
    assert np.ptp(expected) > 1
    assert np.ptp(case.stan_densities() - expected) < 1e-5


@pytest.mark.parametrize("seed", [4, 5])
def test_boundary_answers_that_follow_the_curve_have_scipys_density(seed):
    case = Case(seed, 2, "curve")
    cohort, y = case.cohort, case.cohort.score

    def flat(place):
        point, curves = case.parameters(place)
        parts = [point.coefficients.ravel(), point.phi, point.alpha, point.gamma]
        return np.concatenate([*parts, curves.a, curves.b, curves.c])

    def by_scipy(place):
        point, curves = case.parameters(place)
        z, b = point.coefficients[:, 0], point.coefficients[:, 1:]
        linear = z[:, None] + b @ case.features.T
        own = curves[cohort.patient]
        f = (
            cohort.baseline[cohort.patient]
            * (1 - own.a)
            * (1 - own.b * np.exp(-cohort.time / own.c))
        )
        floor = expit(point.alpha[0] - point.gamma[0] * f)
        ceiling = expit(point.alpha[1] - point.gamma[1] * (1 - f))
        inside = (1 - floor) * (1 - ceiling) * scipy_beta(f, point.phi[3]).pdf(y)
        terms = [
            stats.norm.logpdf(z, [logit(0.3), logit(0.65), np.log(7)], PRIORS.s),
            stats.norm.logpdf(b.T, 0, PRIORS.s),
            stats.expon.logpdf(point.phi, scale=1 / np.array(PRIORS.lambdas)),
            stats.logistic.logpdf(point.alpha),
            stats.expon.logpdf(point.gamma, scale=10),
            scipy_beta(expit(linear[0]), point.phi[0]).logpdf(curves.a),
            scipy_beta(expit(linear[1]), point.phi[1]).logpdf(curves.b),
            scipy_gamma(np.exp(linear[2]), point.phi[2]).logpdf(curves.c),
            np.log(np.select([y == 0, y == 1], [floor, (1 - floor) * ceiling], inside)),
        ]
        return sum(term.sum() for term in terms) + log_jacobian(flat, place)

    assert np.ptp(case.stan_densities() - [by_scipy(place) for place in case.places]) < 1e-5


@pytest.mark.parametrize("boundary", ["constant", "curve"])
def test_the_numpy_density_is_stans(boundary):
    case = Case(6, 2, boundary)
    problem, totals = case.problem, []
    for place in case.places:
        x, u = case.state(place)
        # Each patient's u is linear in his e, so whole steps give its Jacobian exactly.
        steps = np.kron(np.eye(3), np.ones(problem.n_patients))
        slopes = [case.state(place + np.pad(s, (len(x), 0)))[1] - u for s in steps]
        point = Point.at(x, problem)
        totals.append(
            density.population_log_prior(problem, x)
            + density.patient_log_prior(problem, point, u).sum()
            + density.patient_log_likelihood(problem, point, u[None]).sum()
            + np.linalg.slogdet(np.stack(slopes, axis=-1))[1].sum()
        )
    assert np.ptp(case.stan_densities() - totals) < 1e-8


def test_the_territories_divide_the_posterior_between_them():
    case, rng = Case(11, 1), np.random.default_rng(11)
    territories = Territories(rng.normal(size=3), rng.normal(size=(3, case.problem.n_population)))
    parts = [case.stan_densities(case.model_in(Territory(territories, n))) for n in range(3)]
    x = np.array([case.state(place)[0] for place in case.places])
    np.testing.assert_allclose(logsumexp(parts, axis=0), case.stan_densities())
    np.testing.assert_allclose((parts - case.stan_densities()).T, territories.log_chances(x))


@pytest.mark.parametrize("spread", range(3))
def test_rounding_makes_no_false_peak_as_a_spread_vanishes(spread):
    case = Case(12, 1)
    case.whitening = replace(case.whitening, root=np.eye(10), response=0 * case.whitening.response)
    model = case.model_in(Territory(Territories.around([case.whitening], case.problem), 0))
    case.places = np.tile(0.1 * case.places[0], (40, 1))
    coordinate = case.problem.n_coefficients + spread
    case.places[:, coordinate] = np.linspace(-0.3, -1.08, 40) - case.whitening.centre[coordinate]
    # Only the Jacobian is left, and its log falls by 2 / knee for each unit.
    np.testing.assert_allclose(np.diff(case.stan_densities(model)), -0.02 * 2 / KNEE, atol=0.01)


@pytest.mark.parametrize("boundary", ["constant", "curve"])
def test_the_pilots_gradient_is_the_likelihoods(boundary):
    case = Case(7, 1, boundary)
    x, u = case.state(case.places[0])
    point, steps = Point.at(x, case.problem), 1e-6 * np.eye(3)[:, None]
    up, down = (density.patient_log_likelihood(case.problem, point, u + s) for s in (steps, -steps))
    gradient = linearise(case.problem, point, u).gradient(case.problem)
    np.testing.assert_allclose(gradient, (up - down).T / 2e-6, atol=1e-5)


def test_the_changes_of_variables_can_be_undone():
    case = Case(8, 2, "curve")
    for place in case.places:
        x, u = case.state(place)
        w, e = case.whitening.whiten(case.problem, x, u)
        np.testing.assert_allclose(np.concatenate([w, e.T.ravel()]), place, atol=1e-8)
        np.testing.assert_allclose(Point.at(x, case.problem).coordinates(), x, atol=1e-8)


@pytest.mark.parametrize("spread", [0.0005, 0.05, 0.5, 0.97])
def test_the_stan_distributions_are_scipys(spread):
    rng = np.random.default_rng(9)
    y, mode = rng.uniform(0.01, 0.99, (2, 20))
    c, log_mode = rng.uniform(0.1, 40, 20), rng.normal(1, 1, 20)

    def stan(name, **arguments):
        return stanli.Function(name, mir=MIR)(spread=spread, **arguments)

    beta = scipy_beta(mode, spread).logpdf(y).sum()
    gamma = scipy_gamma(np.exp(log_mode), spread).logpdf(c).sum()
    assert stan("beta_mode_lpdf", y=y, mode=mode) == pytest.approx(beta)
    assert stan(
        "logit_beta_mode_lpdf", u=logit(y), mode=mode[::-1], group=np.arange(20, 0, -1)
    ) == pytest.approx(beta + np.log(y * (1 - y)).sum())
    assert stan("log_gamma_mode_lpdf", u=np.log(c), log_mode=log_mode) == pytest.approx(
        gamma + np.log(c).sum()
    )


def test_the_stan_curve_is_numpys():
    rng = np.random.default_rng(10)
    a, b, baseline = rng.uniform(0.05, 0.95, (3, 6))
    c, patient, t = rng.uniform(1, 20, 6), rng.integers(6, size=30), rng.uniform(0.1, 48, 30)
    level = stanli.Function("recovery_level", mir=MIR)(
        logit_A=logit(a), logit_B=logit(b), log_C=np.log(c), S=baseline, patient=patient + 1, t=t
    )
    np.testing.assert_allclose(level, Curves(a, b, c)[patient].level(baseline[patient], t))
