"""Cross-validation by the whole `validate` command: its results, and the time that it takes."""

import argparse
import io
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.markdown import print_markdown

ROOT = Path(__file__).parents[1]
SIMULATED = "--range 0:100 --covariate age:55:65 --covariate baseline:41:60:80"
DYSTONIA = (
    "--id patient --time week --score twstrs --range 0:87 --where treat!=Placebo "
    "--covariate age --covariate baseline"
)
MICE = (
    "--id StudyID --time TimePointMerged --unit days --range 0:100 --higher-is-worse "
    "--where Group=Stroke --covariate StrokeType"
)


def validate(file: Path, flags: str, home: str, table: str) -> tuple[pd.DataFrame, str]:
    command = [sys.executable, "-m", "core", "validate", str(file.resolve()), *shlex.split(flags)]
    done = subprocess.run(
        [*command, "--filters=none", f"--table={table}"],
        cwd=ROOT,
        env={**os.environ, "RECOVERY_CURVES_HOME": home},
        capture_output=True,
        encoding="utf-8",
    )
    if not done.stdout:
        raise SystemExit(done.stderr)
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def measure(name: str, file: Path, flags: str, home: str) -> tuple[dict[str, str], dict[str, str]]:
    """A row of accuracy and a row of updating. Only the first command fits anything."""
    started, cpu_before = time.perf_counter(), sum(os.times()[2:4])
    errors, notes = validate(file, flags, home, "errors")
    wall, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - cpu_before
    verdict = notes[notes.rindex("fits finished") - len("5 of 5 ") :]
    print(f"{name}: {wall:.1f} s, and {cpu:.1f} CPU s. {verdict}", flush=True)
    differences, coverage, updating = (
        validate(file, flags, home, table)[0] for table in ("differences", "coverage", "updating")
    )
    return (
        {"Cohort": name, **accuracy_cells(errors, differences, coverage)},
        {"Cohort": name, **updating_cells(updating)},
    )


def accuracy_cells(
    errors: pd.DataFrame, differences: pd.DataFrame, coverage: pd.DataFrame
) -> dict[str, str]:
    error, gap = (t[t.visit == "all"].set_index("method") for t in (errors, differences))
    held = coverage[(coverage.by == "all") & (coverage.level == 0.8)].iloc[0]
    others = {"regression": "Scaled regression", "average": "Average shape"}
    return {
        "Patients": str(held["patients"]),
        "Model (SE)": f"{error.mae['model']:.2f} ({error.se['model']:.2f})",
        **{heading: f"{error.mae[method]:.2f}" for method, heading in others.items()},
        "Class median": f"{error.mae['class-median']:.2f}",
        **{
            f"Model less {method}": "{:+.2f} ({:+.2f} to {:+.2f})".format(
                *gap.loc[method][["difference", "lower", "upper"]]
            )
            for method in others
        },
        "In 80% range (expected)": f"{held['coverage']:.1%} ({held['promised']:.1%})",
    }


def updating_cells(table: pd.DataFrame) -> dict[str, str]:
    cuts = table.seen_to.unique()
    rows = table[table.seen_to == cuts[len(cuts) // 2]]
    errors = {method: f"{mae:.1f}" for method, mae in zip(rows.method, rows.mae, strict=True)}
    return {"Scores seen to": f"{rows.seen_to.iloc[0]:g}", **errors}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dystonia", type=Path, metavar="cdystonia.csv")
    parser.add_argument("--mice", type=Path, metavar="stroke-mice.csv")
    parser.add_argument("--folder", help="keep the fits here to resume, which spoils the times")
    arguments = parser.parse_args()
    cohorts = [
        ("Simulated, 237 patients", ROOT / "tests/data/simulated-237.csv", SIMULATED),
        ("Dystonia trial", arguments.dystonia, DYSTONIA),
        ("Mice, paw drag", arguments.mice, f"{MICE} --score C_PawDragPercent"),
        ("Mice, foot faults", arguments.mice, f"{MICE} --score GW_FootFault"),
    ]
    with TemporaryDirectory() as temporary:
        home = str(Path(arguments.folder or temporary).resolve())
        results = [measure(name, file, flags, home) for name, file, flags in cohorts if file]
    accuracy, updating = zip(*results, strict=True)
    print_markdown(pd.DataFrame(list(accuracy)), "Mean absolute error in score points")
    print_markdown(pd.DataFrame(list(updating)), "Error at later visits")


if __name__ == "__main__":
    main()
