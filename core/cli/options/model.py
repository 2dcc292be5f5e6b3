"""The flags that describe the model and its sampler."""

from argparse import ArgumentParser, Namespace
from typing import get_args

from ...cohort.features import Covariate
from ...errors import InputError
from ...model.family import DEFAULT_FAMILY, family_names
from ...model.settings import PAPER_SAMPLER, EngineName, ModelSettings, Settings

_SAMPLER_COUNTS = {
    "chains": ("--chains", "independent runs (default 4)"),
    "warmup": ("--warmup", "warm-up iterations per chain (default: as needed)"),
    "draws": ("--samples", "exactly this many draws per chain (default: until converged)"),
    "max_draws": ("--max-samples", "the budget of draws per chain (default 8000)"),
    "min_ess": ("--min-ess", "effective draws that every parameter needs (default 400)"),
}


def add_model_arguments(parser: ArgumentParser) -> None:
    model = parser.add_argument_group("model")
    model.add_argument("--family", choices=family_names(), help=f"default: {DEFAULT_FAMILY}")
    model.add_argument(
        "--covariate",
        action="append",
        metavar="NAME[:EDGE...]",
        help='a column, or "baseline"; edges cut a number into bins (repeatable; default: none)',
    )
    model.add_argument(
        "--prior",
        action="append",
        metavar="NAME=VALUE",
        help="a hyperparameter of the family, such as s_a=0.5 (repeatable)",
    )
    model.add_argument(
        "--boundary",
        choices=("constant", "curve"),
        help="whether best and worst answers have a constant chance (default) or follow the curve",
    )
    sampler = parser.add_argument_group("sampler")
    sampler.add_argument(
        "--seed", type=int, help="the same seed gives the same numbers (default 1)"
    )
    sampler.add_argument("--engine", choices=get_args(EngineName), help="default: stanli")
    sampler.add_argument(
        "--paper-sampler", action="store_true", help="the paper's four chains of 2,500 + 2,500"
    )
    for name, (flag, meaning) in _SAMPLER_COUNTS.items():
        sampler.add_argument(flag, dest=name, type=int, metavar="N", help=meaning)


def apply_model_arguments(settings: Settings, arguments: Namespace) -> Settings:
    """`settings` with whatever the flags say in place of its own values."""
    model = settings.model.with_family(arguments.family or settings.model.family)
    if arguments.covariate:
        model = model.replace(covariates=tuple(map(parse_covariate, arguments.covariate)))
    model = model.with_options(**dict(_parse_prior(text, model) for text in arguments.prior or ()))
    if arguments.boundary:
        model = model.with_options(boundary=arguments.boundary)
    sampler = settings.sampler
    if arguments.paper_sampler:
        sampler = PAPER_SAMPLER.replace(engine=sampler.engine)
    given = {name: getattr(arguments, name) for name in ("engine", *_SAMPLER_COUNTS)}
    sampler = sampler.replace(**{name: value for name, value in given.items() if value is not None})
    seed = settings.seed if arguments.seed is None else arguments.seed
    return settings.replace(model=model, sampler=sampler, seed=seed)


def parse_covariate(text: str) -> Covariate:
    """Trailing numbers are edges, so a name may itself hold a colon."""
    parts, edges = text.split(":"), list[float]()
    while len(parts) > 1:
        try:
            edges.insert(0, float(parts[-1]))
        except ValueError:
            break
        parts.pop()
    return Covariate.checked(name=":".join(parts), edges=tuple(edges))


def _parse_prior(text: str, model: ModelSettings) -> tuple[str, float]:
    name, _, value = text.partition("=")
    name = name.strip().lower()
    numbers = [each for each, usual in model.options if not isinstance(usual, str)]
    if name not in numbers:
        known = ", ".join(numbers)
        raise InputError(f'There is no hyperparameter called "{name}": choose from {known}.')
    try:
        return name, float(value)
    except ValueError:
        raise InputError(f'--prior "{text}" has no number: write it as {name}=0.5.') from None
