import numpy as np
import pytest
from scipy.signal import lfilter

from core.model.diagnostics import judge, measure
from core.model.paper.modes import separate_modes_notes
from core.model.paper.posterior import PaperPosterior
from core.model.paper.sampling.whitening import Whitening
from core.model.settings import SamplerSettings

RULE, COLUMNS = SamplerSettings(), ("age",)
AGE_ON_B = 4


def independent(n_draws=1000):
    return np.random.default_rng(1).normal(size=(4, n_draws, 12))


def verdict_on(draws, divergences=0, rule=RULE):
    return judge(PaperPosterior(np.concatenate(draws)), COLUMNS, divergences, rule)


def test_independent_draws_have_converged():
    verdict = verdict_on(independent())
    assert verdict.converged
    assert verdict.headline.startswith("The fit converged: 4 independent runs agree")


def test_the_effective_size_of_an_autoregression_is_its_known_one():
    draws = lfilter([1], [1, -0.8], independent(5000), axis=1)
    assert measure(draws)[1].mean() == pytest.approx(20_000 * 0.2 / 1.8, rel=0.1)


@pytest.mark.parametrize(
    ("shift", "words"), [(0.6, "disagree about"), (10, "settled on separate answers for")]
)
def test_a_chain_apart_is_named_in_plain_words(shift, words):
    draws = independent()
    draws[0, :, AGE_ON_B] += shift
    verdict = verdict_on(draws)
    assert not verdict.converged
    assert f'{words} the effect of "age" on early loss' in verdict.headline
    assert "without that covariate" in verdict.advice[0]


def test_a_chain_that_differs_only_in_width_is_caught():
    draws = independent()
    draws[0, :, 0] *= 4
    assert "the typical lasting loss" in verdict_on(draws).headline


def test_too_few_draws_and_one_divergence_each_fail():
    short = verdict_on(independent(), rule=RULE.replace(min_ess=9000, draws=1000))
    assert "and needs 9,000" in short.headline
    assert "Leave the number of draws open" in short.advice[0]
    diverged = verdict_on(independent(), divergences=1)
    assert not diverged.converged
    assert "(diverged) once" in diverged.headline


def test_chains_that_never_moved_have_not_converged():
    assert not verdict_on(np.ones((4, 500, 12))).converged


@pytest.mark.parametrize(
    ("second_share", "converged", "words"),
    [
        (0.25, True, "about 75% for"),
        (0.005, True, "over 99% for"),
        (0.25, False, "could not weigh"),
    ],
)
def test_separate_modes_are_named_with_their_share(second_share, converged, words):
    # In x, the effect of age on B comes fourth.
    second = 12 * np.eye(10)[3]
    modes = [Whitening(centre, np.eye(10), None, None) for centre in (np.zeros(10), second)]
    assert separate_modes_notes(modes, np.array([1, 0]), COLUMNS, "constant", converged) == ()
    shares = np.array([1 - second_share, second_share])
    (note,) = separate_modes_notes(modes, shares, COLUMNS, "constant", converged)
    assert 'separate answers for the effect of "age" on early loss' in note
    assert words in note
