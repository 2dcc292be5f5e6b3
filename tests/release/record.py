"""Write data/record.json and data/flags.json. See make_files.py for where to run this."""

import json
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.release import observing
from tests.release.using import DATA, command

WITH_NUMBERS = ("inspect", "predict", "check ", "validate errors", "validate model")


def table_record(name):
    outcome = command(*observing.TABLES[name])
    lines = outcome.out.splitlines()
    assert outcome.status == 0
    if name == "check curves":
        return [lines[0], *lines[1 :: observing.CURVE_STRIDE]]
    whole = name.startswith(WITH_NUMBERS) and name != "check remedy"
    return lines if whole else lines[:1]


def draws_record(boundary, folder):
    draws = observing.fitted_draws(boundary, folder)
    values = draws.drop(columns=["chain", "draw"])
    return {
        "columns": list(draws),
        "count": len(draws),
        "mean": values.mean().tolist(),
        "sd": values.std().tolist(),
        "last of each chain": values.groupby(draws.chain).last().to_numpy().tolist(),
    }


def write(path, content):
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    subprocess.run(["git", "diff", "--exit-code", "a9cb163", "--", "core", "stan"], check=True)
    write(DATA / "flags.json", {name: observing.flags_of(name) for name in observing.COMMANDS})
    with TemporaryDirectory() as home:
        os.environ["RECOVERY_CURVES_HOME"] = home
        record = {
            "arithmetic": observing.arithmetic(),
            "draws": {form: draws_record(form, Path(home)) for form in ("constant", "curve")},
            "tables": {name: table_record(name) for name in observing.TABLES},
        }
    write(observing.RECORD, record)
