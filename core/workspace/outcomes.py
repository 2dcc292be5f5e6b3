"""The outcomes of one study: their patients and their settings, with one of them open."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

from ..cohort.cohort import Cohort
from ..cohort.filters import Filtered, apply_filters
from ..cohort.reading.findings import ReadingProblem
from ..cohort.reading.intake import Intake, read_cohort
from ..cohort.reading.settings import ReadingSettings
from ..cohort.reading.source import Source
from ..cohort.suggested_covariates import suggest_covariates
from ..errors import InputError
from ..model.settings import ModelSettings, Settings
from ..model.study_settings import StudySettings
from ..model.suggested_family import Suggestion, suggest_family
from .memo import Memo


@dataclass(frozen=True, eq=False)
class Outcome:
    """One outcome, as the settings now stand. `stored` stands in for a file that is gone."""

    study: StudySettings
    source: Source | None
    stored: Cohort | None
    memo: Memo

    def intake(self, reading: ReadingSettings | None = None) -> Intake | None:
        """None without a source. Raises InputError for one that cannot be read."""
        source, used = self.source, reading or self._chosen.reading
        if source is None:
            return None
        return self.memo.get("intake", (source, used), lambda: read_cohort(source, used))

    def name(self, reading: ReadingSettings | None = None) -> str | None:
        """The score that is chosen, or else the one that the reader takes."""
        reading = reading or self._chosen.reading
        with suppress(InputError):
            try:
                if reading.score is None and (intake := self.intake(reading)):
                    return intake.reading.score
            except ReadingProblem as problem:
                return problem.findings.settled.score
        return reading.score

    @property
    def everyone(self) -> Cohort | None:
        """The cohort before the filters."""
        with suppress(InputError):
            intake = self.intake()
            return intake.cohort if intake else self.stored
        return None

    def filter(self) -> Filtered | None:
        """None without patients to filter. Raises InputError for a filter that does not apply."""
        everyone, filters = self.everyone, self._chosen.filters
        if everyone is None:
            return None
        return self.memo.get(
            "filtered",
            (everyone, filters),
            lambda: apply_filters(everyone, filters, allow_empty=True),
        )

    @property
    def cohort(self) -> Cohort | None:
        """The cohort after the filters, and None if they leave nobody."""
        with suppress(InputError):
            if (filtered := self.filter()) and filtered.cohort.n_patients:
                return filtered.cohort
        return None

    @property
    def settings(self) -> Settings:
        """What the reader guessed is still None. The model is suggested until it is chosen."""
        if (cohort := self.cohort) is None:
            return self._chosen
        return self.memo.get(
            "settings",
            (self.study, cohort),
            lambda: self.study.settings(suggested=self._suggested(cohort)),
        )

    @property
    def settled_settings(self) -> Settings:
        """With the reader's guesses written in, so that they repeat this study elsewhere."""
        with suppress(InputError):
            if intake := self.intake():
                return self.settings.replace(reading=intake.reading)
        return self.settings

    def suggestion(self, cohort: Cohort) -> Suggestion:
        return self.memo.get("family", cohort, lambda: suggest_family(cohort))

    def _suggested(self, cohort: Cohort) -> ModelSettings:
        return ModelSettings(
            covariates=suggest_covariates(cohort), family=self.suggestion(cohort).family
        )

    def settled_study(self, *, with_model: bool) -> StudySettings:
        settled = self.settled_settings
        return self.study.updated(settled, None if with_model else settled.model)

    @property
    def _chosen(self) -> Settings:
        return self.memo.get("chosen", self.study, self.study.settings)


@dataclass(eq=False)
class Outcomes:
    """`stored` has each outcome's patients from before a restart, by its score."""

    study: StudySettings = field(default_factory=StudySettings)
    source: Source | None = None
    stored: dict[str, Cohort] = field(default_factory=dict)
    _memos: dict[str | None, Memo] = field(default_factory=lambda: defaultdict(Memo))

    @property
    def open(self) -> Outcome:
        return self._outcome(self.study)

    @property
    def each(self) -> list[Outcome]:
        """The open one comes first."""
        others = (self.study.opened(each.score) for each in self.study.outcomes[1:])
        return [self.open, *map(self._outcome, others)]

    def switch(self, score: str) -> None:
        left, *others = self.study.outcomes
        if (name := self.open.name()) != score:
            others = [each for each in others if each.score != name]
            self.study = self.study.replace(outcomes=(left.replace(score=name), *others)).opened(
                score
            )

    def update(self, **changes: object) -> bool:
        """Change the open outcome's settings, and say whether any is different."""
        before = self.open.settings
        if (after := before.replace(**changes)) == before:
            return False
        # Reading the file in another way can take another score, which must inherit nothing.
        if self.open.name() and (score := self.open.name(after.reading)):
            self.switch(score)
            before = self.open.settings
            after = before.replace(**changes)
        self.study = self.study.updated(after, unless=before.model)
        return True

    def settled(self, *, with_model: bool) -> StudySettings:
        """With the reader's guesses, and perhaps the suggested models, written in."""
        first, *others = self.each
        study = first.settled_study(with_model=with_model)
        settled = {each.score: each for each in study.outcomes}
        for other in others:
            own = other.settled_study(with_model=with_model)
            if own.outcomes[0].score != study.outcomes[0].score:
                settled[own.outcomes[0].score] = own.outcomes[0]
        return study.replace(outcomes=tuple(settled.values()))

    def _outcome(self, study: StudySettings) -> Outcome:
        score = study.outcomes[0].score
        return Outcome(study, self.source, self.stored.get(score or ""), self._memos[score])
