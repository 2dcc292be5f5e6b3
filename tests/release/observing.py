"""What is recorded from the release, and observed in the same way on today's code."""

import argparse
import hashlib
import math
import platform
from importlib import metadata
from unittest import mock

import numpy as np
import pandas as pd

from core.cli.main import parse
from tests.release.using import DATA, MODEL, STUDY, command

RECORD = DATA / "record.json"
# Of the thousands of rows of `check --table curves`, one in this many is recorded.
CURVE_STRIDE = 100
COMMANDS = (
    *("app", "demo", "forget", "inspect", "fit", "predict", "validate", "check"),
    *("sensitivity", "simulate", "report handout", "report study"),
)
_PREDICT = ("predict", MODEL, "--baseline", 80, "--set", "age=58")
_GRID = ("sensitivity", *STUDY, "--lambda", 10)
_DESIGN = ("--sizes", "10,20", "--data-sets", 1, "--clean", 20, "--noise", 4, "--seed", 7)
TABLES = {
    "demo": ("demo",),
    "inspect": ("inspect", *STUDY),
    "predict": _PREDICT,
    "predict seen": (*_PREDICT, "--times", "12,24", "--seen", "1=25,4=52"),
    "predict level": (*_PREDICT, "--times", "0.5,6,36", "--level-range"),
    "predict patients": ("predict", MODEL, "--patients", DATA / "patients.csv", "--goal", 50),
    "check": ("check", *STUDY),
    **{
        f"check {name}": ("check", *STUDY, "--table", name)
        for name in ("statistics", "boundary", "patients", "curves", "remedy")
    },
    "validate": ("validate", *STUDY),
    **{
        f"validate {name}": ("validate", *STUDY, "--table", name)
        for name in ("errors", "differences", "coverage", "calibration", "filters", "updating")
    },
    "validate model": ("validate", *STUDY, "--model", MODEL),
    "sensitivity": ("sensitivity", *STUDY),
    "sensitivity quick": ("sensitivity", *STUDY, "--table", "quick"),
    "sensitivity errors": (*_GRID, "--table", "errors"),
    "sensitivity spread": (*_GRID, "--table", "spread"),
    "simulate": ("simulate", *_DESIGN, "--noise-data-sets", 1),
}


def flags_of(name):
    """Each flag of a command by its spelling, and each positional argument by its place."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", lambda parser, _: parser):
        parser = parse(name.split())
    for word in name.split():
        parser = next(each for each in parser._actions if each.nargs == "A...").choices[word]
    flags = {}
    places = iter(range(1, 10))
    for action in parser._actions:
        for spelling in action.option_strings or [f"argument {next(places)}"]:
            facts = {
                "takes_value": action.nargs != 0,
                "required": action.required,
                "repeatable": isinstance(action, argparse._AppendAction),
                "choices": list(action.choices or ()),
                "default": action.default != argparse.SUPPRESS and action.default,
            }
            flags[spelling] = {key: value for key, value in facts.items() if value}
    return flags


def fitted_draws(boundary, folder):
    files = ("--out", folder / "model.json", "--draws", folder / "draws.csv")
    assert command("fit", *STUDY, "--boundary", boundary, *files).status == 0
    return pd.read_csv(folder / "draws.csv")


def arithmetic():
    """A fingerprint of the libraries and the processor, which owes nothing to our code."""
    x = np.random.default_rng(0).uniform(0.01, 5, (60, 60))
    square = x @ x.T + np.eye(60)
    results = [
        *(np.exp(x), np.log(x), np.log1p(x), np.tanh(x), x**x, x.sum(axis=1), square),
        *(np.linalg.cholesky(square), np.linalg.solve(square, x), np.linalg.eigh(square)[1]),
        *(np.vectorize(each)(x) for each in (math.exp, math.log, math.log1p)),
    ]
    return {
        "machine": f"{platform.system()} {platform.machine()}",
        "instructions": np.show_config(mode="dicts")["SIMD Extensions"].get("found", []),
        "libraries": {name: metadata.version(name) for name in ("numpy", "scipy", "stanli")},
        "results": hashlib.sha256(b"".join(each.tobytes() for each in results)).hexdigest(),
    }
