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
HEADINGS = (
    "Cohort",
    "Model (SE)",
    "Scaled regression",
    "Average shape",
    "Class median",
    "Model less regression",
    "Model less average",
    "In 80% range (expected)",
    "Wall s",
    "CPU s",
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


def measure(name: str, file: Path, flags: str) -> tuple[list[str], str]:
    """Only the first command fits anything: the others find its folds."""
    with TemporaryDirectory() as home:
        started, cpu_before = time.perf_counter(), sum(os.times()[2:4])
        errors, notes = validate(file, flags, home, "errors")
        wall, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - cpu_before
        differences = validate(file, flags, home, "differences")[0]
        coverage = validate(file, flags, home, "coverage")[0]
    error, gap = (t[t.visit == "all"].set_index("method") for t in (errors, differences))
    held = coverage[(coverage.by == "all") & (coverage.level == 0.8)].iloc[0]
    cells = [
        name,
        f"{error.mae['model']:.2f} ({error.se['model']:.2f})",
        *(f"{error.mae[method]:.2f}" for method in ("regression", "average", "class-median")),
        *(
            f"{gap.difference[each]:+.2f} ({gap.lower[each]:+.2f} to {gap.upper[each]:+.2f})"
            for each in ("regression", "average")
        ),
        f"{held['coverage']:.1%} ({held['promised']:.1%})",
        f"{wall:.1f}",
        f"{cpu:.1f}",
    ]
    return cells, notes[notes.rindex("fits finished") - len("5 of 5 ") :]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dystonia", type=Path, metavar="cdystonia.csv")
    parser.add_argument("--mice", type=Path, metavar="stroke-mice.csv")
    arguments = parser.parse_args()
    cohorts = [
        ("Simulated, 237 patients", ROOT / "tests/data/simulated-237.csv", SIMULATED),
        ("Dystonia trial", arguments.dystonia, DYSTONIA),
        ("Mice, paw drag", arguments.mice, f"{MICE} --score C_PawDragPercent"),
        ("Mice, foot faults", arguments.mice, f"{MICE} --score GW_FootFault"),
    ]
    results = [measure(name, file, flags) for name, file, flags in cohorts if file]
    for cells in (HEADINGS, ["---"] * len(HEADINGS), *(cells for cells, _ in results)):
        print(f"| {' | '.join(cells)} |")
    for cells, notes in results:
        print(f"\n{cells[0]}: {notes}", end="")


if __name__ == "__main__":
    main()
