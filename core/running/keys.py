"""The one key under which every fit, check and job is filed."""

from dataclasses import dataclass
from functools import cached_property

from ..cohort.cohort import Cohort
from ..model.settings import Settings
from ..record import digest

# Raise this whenever the same data and settings would give other numbers. The release's own
# version would not do: users would lose their finished work at every update.
RESULTS_VERSION = 1


@dataclass(frozen=True, eq=False)
class ResultKey:
    """One `name` means one result. The reading and the filters count only through `cohort`."""

    kind: str
    cohort: Cohort | None
    settings: Settings
    more: tuple[str | float, ...] = ()

    @cached_property
    def name(self) -> str:
        data, chosen = self.cohort.digest if self.cohort else "", self.settings
        inputs = (data, chosen.model, chosen.sampler, chosen.seed, *self.more)
        return f"{self.kind}-{digest(RESULTS_VERSION, *inputs)}"
