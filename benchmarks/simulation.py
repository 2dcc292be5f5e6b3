"""A simulation design: its errors, its verdict, and the time that it takes."""

import argparse
import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from core.checks.display import simulation_display
from core.checks.simulation import SimulationStudy
from core.checks.simulation_design import PRESETS
from core.jobs.study_store import StudyStore
from core.settings import Settings


def print_markdown(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n")
    for cells in (table.columns, ["---"] * table.shape[1], *table.to_numpy()):
        print(f"| {' | '.join(cells)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", choices=list(PRESETS), default="small")
    parser.add_argument("--folder", type=Path, help="keep the fits here, so that a run can resume")
    arguments = parser.parse_args()
    study, started = SimulationStudy(PRESETS[arguments.preset], Settings()), time.perf_counter()
    with TemporaryDirectory() as temporary:
        result = study.run(StudyStore(arguments.folder or Path(temporary)))
    wall, cpu = time.perf_counter() - started, sum(os.times()[:4])
    if result.recovery_finding:
        table = simulation_display(result.recovery, "patients", "unsigned")
        print_markdown("Mean unsigned error", table)
    if result.contamination_finding:
        table = simulation_display(result.contamination, "noise", "signed")
        print_markdown(f"Signed error, with {study.design.clean:,} clean patients", table)
    finding = result.finding
    print(finding.headline, *finding.warnings, *finding.details, result.ledger, sep="\n")
    print(f"{wall:.0f} s, and {cpu:.0f} CPU s")


if __name__ == "__main__":
    main()
