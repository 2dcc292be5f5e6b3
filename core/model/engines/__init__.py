"""The engines that run a Stan program. Each is imported only when it is chosen."""

from ..settings import EngineName
from .interface import Engine


def open_engine(name: EngineName) -> Engine:
    """The engine, or an InputError that says how to install it."""
    if name == "cmdstan":
        cmdstan.require_installed()
        return cmdstan.load

    return embedded.EmbeddedPosterior
