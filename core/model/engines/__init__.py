"""The engines that run a Stan program. Each is imported only when it is chosen."""

from functools import partial

from ...progress import ReportProgress, ignore_progress
from ..settings import EngineName
from .interface import Engine


def open_engine(name: EngineName, progress: ReportProgress = ignore_progress) -> Engine:
    """The engine, or an InputError that says how to install it. `progress` hears of a compile."""
    if name == "cmdstan":
        from . import cmdstan, cmdstan_build

        cmdstan_build.find_cmdstan()
        return partial(cmdstan.CmdStanProgram, progress=progress)
    from . import embedded

    return embedded.EmbeddedProgram
