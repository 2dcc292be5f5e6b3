"""`forget`: delete all stored work."""

import argparse

from ...running.home import Housekeeping, remove_everything
from ..output import DONE, note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "This covers every visitor of the app, and the commands' cache. Stop the app first."
    )


def run(arguments: argparse.Namespace) -> int:
    home = Housekeeping.from_environment().home
    remove_everything(home)
    note(f"No work is stored in {home} any more.")
    return DONE
