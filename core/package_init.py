"""Recovery curves after treatment: read, fit, forecast, validate, save and load."""

# The wheel installs this file as recovery_curves/__init__.py. It loads the interface on first use,
# so that the command line starts quickly.

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module(".core", __name__).__version__
    if name == "__all__" or not name.startswith("_"):
        interface = import_module(".core.interface", __name__)
        if name == "__all__" or name in interface.__all__:
            return getattr(interface, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
