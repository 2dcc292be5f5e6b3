"""Time and memory to read simulated files of growing size.

Run `python -m benchmarks.reading`, with `--limits` to add files at the stated limits, or with
`--scaling` to compare the CPU time for 20,000 patients with that for 2,000.
"""

import argparse
import multiprocessing
import tempfile
import threading
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from core.cohort.reading.intake import read_cohort
from core.cohort.reading.limits import MEGABYTE
from core.cohort.reading.source import Source

LAYOUTS = ("long", "dates", "wide")
MONTHS = np.array([0, 1, 2, 3, 6, 12, 18, 24, 36, 48])


def simulated_table(layout: str, n_rows: int, n_extra_columns: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    patient = np.arange(n_rows) // (1 if layout == "wide" else len(MONTHS))
    n_patients, months = patient[-1] + 1, np.resize(MONTHS, n_rows)
    columns: dict[str, object] = {
        "patient": np.char.add("P", patient.astype(str)),
        "age": rng.integers(45, 80, n_patients)[patient],
        "nerve sparing": rng.choice(["none", "unilateral", "bilateral"], n_patients)[patient],
    }
    for name in [f"score {month}m" for month in MONTHS] if layout == "wide" else ["score"]:
        columns[name] = rng.uniform(0, 100, n_rows).round(1)
    if layout == "long":
        columns["month"] = months
    if layout == "dates":
        treated = np.datetime64("2010-01-01") + rng.integers(3650, size=n_patients)[patient]
        days = (months * 30.4).astype(int) - rng.integers(1, 6, n_rows)
        columns |= {"surgery date": treated, "survey date": treated + days}
    for number in range(n_extra_columns):
        columns[f"item {number}"] = rng.integers(5, size=n_rows, dtype=np.int8)
    return pd.DataFrame(columns)


def measure(path: Path) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds, and the peak of added memory in MB, sampled every 10 ms."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    wall, cpu = time.perf_counter(), time.process_time()
    read_cohort(path)
    done.set()
    return time.perf_counter() - wall, time.process_time() - cpu, (max(sizes) - sizes[0]) / MEGABYTE


def compare_sizes() -> None:
    """The least of three readings of each file, so that imports and caches favour neither."""
    print("| Layout | CPU s, 2,000 patients | CPU s, 20,000 patients | Ratio |")
    print("|---|---|---|---|")
    for layout in LAYOUTS:
        seconds = []
        for n_patients in (2_000, 20_000):
            n_rows = n_patients * (1 if layout == "wide" else len(MONTHS))
            source = Source.from_text(simulated_table(layout, n_rows, 5).to_csv(index=False))
            runs = timeit.repeat(
                partial(read_cohort, source), timer=time.process_time, number=1, repeat=3
            )
            seconds.append(min(runs))
        print(f"| {layout} | {seconds[0]:.3f} | {seconds[1]:.3f} | {seconds[1] / seconds[0]:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--limits", action="store_true")
    parser.add_argument("--scaling", action="store_true")
    arguments = parser.parse_args()
    if arguments.scaling:
        compare_sizes()
        return
    cases = [(layout, n, 0) for layout in LAYOUTS for n in arguments.rows]
    cases += [("long", 2_000_000, 40), ("long", 50_000, 2_000)] if arguments.limits else []
    print("| Layout | Rows | Columns | File MB | Wall s | CPU s | Added memory MB |")
    print("|---|---|---|---|---|---|---|")
    fresh = multiprocessing.get_context("spawn")
    for layout, n_rows, n_extra_columns in cases:
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, fresh) as process:
            path, table = (
                Path(folder) / "table.csv",
                simulated_table(layout, n_rows, n_extra_columns),
            )
            table.to_csv(path, index=False)
            wall, cpu, memory = process.submit(measure, path).result()
            megabytes = path.stat().st_size / MEGABYTE
            print(
                f"| {layout} | {n_rows:,} | {table.shape[1]:,} | {megabytes:.0f} "
                f"| {wall:.2f} | {cpu:.2f} | {memory:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
