"""Ask the package index whether everything that the app needs has a wheel for other systems.

Run as `python -m tests.installed.check_platforms`. Nothing is installed, and nothing is run there.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

REQUIREMENTS = Path(__file__).parents[2] / "requirements.txt"
PLATFORMS = {
    "Windows, x86-64": "win_amd64",
    "macOS 14, Apple silicon": "macosx_14_0_arm64",
    "macOS 14, Intel": "macosx_14_0_x86_64",
}
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


def obstacle(platform, python):
    """Pip's reason why wheels alone do not meet the requirements, or None."""
    with tempfile.TemporaryDirectory() as unused:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--only-binary=:all:"]
        target = [f"--target={unused}", f"--platform={platform}", f"--python-version={python}"]
        result = subprocess.run(
            [*command, *target, "--disable-pip-version-check", "-qr", REQUIREMENTS],
            capture_output=True,
            text=True,
        )
    return result.stderr.strip().splitlines()[-1] if result.returncode else None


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
