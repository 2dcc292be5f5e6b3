"""A simulation design: its errors, its verdict, and the time that it takes."""

import argparse
import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import print_markdown
from core.checks.display import simulation_display
from core.checks.simulation.design import PRESETS
from core.checks.simulation.simulation import SimulationCheck
from core.model.settings import Settings
from core.running.store import ResultStore


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", choices=list(PRESETS), default="small")
    parser.add_argument("--folder", type=Path, help="keep the fits here, so that a run can resume")
    arguments = parser.parse_args()
    study, started = SimulationCheck(PRESETS[arguments.preset], Settings()), time.perf_counter()
    with TemporaryDirectory() as temporary:
        result = study.run(ResultStore(arguments.folder or Path(temporary)))
    wall, cpu = time.perf_counter() - started, sum(os.times()[:4])
    if result.recovery_finding:
        for kind in ("unsigned", "signed"):
            table = simulation_display(result.recovery, "patients", kind)
            print_markdown(table, f"Mean {kind} error")
    if result.contamination_finding:
        table = simulation_display(result.contamination, "noise", "signed")
        print_markdown(table, f"Signed error, with {study.design.clean:,} clean patients")
    finding = result.finding
    print(finding.headline, *finding.warnings, *finding.details, result.tally, sep="\n")
    print(f"{wall:.0f} s, and {cpu:.0f} CPU s")


if __name__ == "__main__":
    main()
