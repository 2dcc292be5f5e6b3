"""The whole `fit` command of this checkout, beside that of a checkout of the release."""

import argparse
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.fit_command import FILE, FLAGS, ROOT, run_fit
from benchmarks.markdown import print_markdown
from core.model.family import DEFAULT_FAMILY, family_names

HEADINGS = {"seconds": "Seconds", "cpu_seconds": "CPU", "peak_megabytes": "Peak MB", "ess": "ESS"}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("release", type=Path, help="its folder; it always fits the paper's model")
    add("--family", choices=family_names(), default=DEFAULT_FAMILY)
    add("--file", type=Path, default=FILE)
    add("--flags", default=FLAGS, help=f"for that file, as --flags='...' (default: {FLAGS})")
    add("--yardstick", action="store_true", help=f"the release fits {FILE.name} whatever the file")
    add("--seeds", type=int, nargs="+", default=[1, 2, 3])
    return parser.parse_args()


def main() -> None:
    given = parse()
    file, flags = given.file.resolve(), given.flags
    theirs = (FILE, FLAGS) if given.yardstick else (file, flags)
    sides = {
        "Release": (given.release, *theirs),
        "This checkout": (ROOT, file, f"{flags} --family {given.family}"),
    }
    for root, _, _ in sides.values():
        # Neither should be charged for compiling its modules.
        subprocess.run([sys.executable, "-m", "compileall", "-q", "core"], cwd=root, check=True)
    rows = []
    # In turns, so that a change in the machine's load falls on both.
    for seed in given.seeds:
        for name, (root, file, flags) in sides.items():
            with TemporaryDirectory() as folder:
                measured = run_fit(file, Path(folder), seed, flags, root)
            rows.append({"Code": name, "Seed": seed, **asdict(measured)})
    runs = pd.DataFrame(rows).rename(columns={**HEADINGS, "converged": "Converged"})
    medians = runs.groupby("Code", sort=False)[list(HEADINGS.values())].median()
    print_markdown(runs.round(1).astype(str))
    print_markdown(medians.round(1).reset_index().astype(str), "Medians")
    share = medians.iloc[1] / medians.iloc[0]
    print(f"It takes {share.Seconds:.2f} of the release's time, and {share.CPU:.2f} of its CPU.")


if __name__ == "__main__":
    main()
