"""`demo`: the simulated clinic as a file, to try the other commands on."""

import argparse

from ...workspace.demo import demo_table
from ..output import DONE, note, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The table goes to standard output: add > clinic.csv to save it."


def run(arguments: argparse.Namespace) -> int:
    print_table(demo_table())
    note("These patients are simulated.")
    return DONE
