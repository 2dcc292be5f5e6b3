"""Ask the package index whether each locked package of the app has a wheel for each system.

Run as `python -m tests.installed.check_platforms`. Nothing is installed, and nothing is run there.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PLATFORMS = {
    "Linux, x86-64": "x86_64-manylinux_2_28",
    "Windows, x86-64": "x86_64-pc-windows-msvc",
    "macOS 14, Apple silicon": "aarch64-apple-darwin",
    "macOS 14, Intel": "x86_64-apple-darwin",
}
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


def obstacle(platform, python):
    """The reason why wheels alone do not meet the requirements, or None."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "-q", "--only-binary=:all:"]
    target = [f"--python-platform={platform}", f"--python-version={python}"]
    result = subprocess.run(
        [*command, *target, "--constraints=requirements.lock", "requirements.txt"],
        cwd=ROOT,
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0"},
        capture_output=True,
        text=True,
    )
    return " ".join(result.stderr.split()) if result.returncode else None


def main():
    missing = 0
    for name, platform in PLATFORMS.items():
        for python in PYTHONS:
            reason = obstacle(platform, python)
            missing += reason is not None
            print(f"{name}, Python {python}: {reason or 'every wheel exists'}", flush=True)
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
