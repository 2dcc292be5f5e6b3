"""Whether a fit can be relied on, in numbers and in plain words."""

from typing import Literal

from ..record import Record
from .settings import SamplerSettings

# One of four chains that never overlaps the others gives about 1.5.
APART_RHAT = 1.4


class ParameterDiagnosis(Record):
    name: str
    meaning: str
    rhat: float
    ess_bulk: float
    ess_tail: float

    @property
    def ess(self) -> int:
        return int(min(self.ess_bulk, self.ess_tail))


class Verdict(Record):
    """`headline` is one sentence. `advice` says what went wrong and what to try, if anything.

    `cautions` are reasons to doubt the forecasts however well the sampler converged. They suit a
    patient. `advised_family` is set where the first is a miss that another family may mend.
    `compared` says whether the fit was compared with its cohort, which is what finds them.
    """

    status: Literal["converged", "not converged", "provisional"]
    headline: str
    advice: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    advised_family: str | None = None
    compared: bool = False
    divergences: int = 0
    parameters: tuple[ParameterDiagnosis, ...] = ()

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def amber(self) -> bool:
        return self.converged and bool(self.cautions)

    def warnings(self, option: str) -> list[str]:
        """The cautions for whoever can fit again, with `option` such as "--family {}"."""
        warnings = list(self.cautions)
        if warnings and self.advised_family:
            warnings[0] += f" Fit it again with {option.format(self.advised_family)}."
        return warnings


PROVISIONAL = Verdict(
    status="provisional",
    headline="These curves are provisional: a quick approximation, shown while the fit runs.",
)


def word_verdict(
    parameters: tuple[ParameterDiagnosis, ...],
    worst: ParameterDiagnosis | None,
    divergences: int,
    rule: SamplerSettings,
    simpler: str,
) -> Verdict:
    """`worst` missed the rule by most, if any did. `simpler` advises on a simpler model."""
    if not worst and not divergences:
        headline = (
            f"The fit converged: {rule.chains} independent runs agree, and every estimate rests "
            f"on at least {min(each.ess for each in parameters):,} effective draws."
        )
        return Verdict(status="converged", headline=headline, parameters=parameters)
    advice = [simpler, f"Or allow more than {rule.max_draws:,} draws per chain."]
    if rule.draws is not None:
        advice = ["Leave the number of draws open, so that the fit runs until it converges."]
    cause = _cause(worst, divergences, rule)
    return Verdict(
        status="not converged",
        headline=f"The fit did not converge, so do not rely on its curves: {cause}.",
        advice=tuple(advice),
        divergences=divergences,
        parameters=parameters,
    )


def _cause(worst: ParameterDiagnosis | None, divergences: int, rule: SamplerSettings) -> str:
    if worst is None:
        times = "once" if divergences == 1 else f"{divergences:,} times"
        return (
            f"the sampler lost its way (diverged) {times}, and may have missed some likely curves"
        )
    if worst.rhat > rule.max_rhat:
        quarrel = "settled on separate answers for" if worst.rhat > APART_RHAT else "disagree about"
        return (
            f"its {rule.chains} runs {quarrel} {worst.meaning} "
            f"(R-hat {worst.rhat:.3f}, where {rule.max_rhat:g} is the most allowed)"
        )
    return f"{worst.meaning} rests on {worst.ess:,} effective draws, and needs {rule.min_ess:,}"
