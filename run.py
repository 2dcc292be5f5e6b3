"""Set up Recovery Curves on first use, and run it.

    python run.py           open the app
    python run.py test      run the tests (further words go to pytest)
    python run.py fit ...   any command of the command line

This file uses the standard library alone, so that it starts before anything is installed.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
LOCK = "requirements.lock"
# One more than the cores, since the tests of browsers and workers spend time waiting.
IN_PARALLEL = (f"--numprocesses={min((os.cpu_count() or 1) + 1, 4)}", "--dist=worksteal")
# A later `-m`, such as `-m slow`, replaces this one.
QUICK_TESTS = ("-m", "not slow")


class SetUpError(Exception):
    """The message gives the cause and the remedy."""


def main(words: list[str]) -> int:
    testing = words[:1] == ["test"]
    try:
        set_up(testing)
    except SetUpError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Stopped. The same command carries on with the set-up.")
        return 130
    if testing:
        os.chdir(ROOT)
        return hand_over(["pytest", *IN_PARALLEL, *QUICK_TESTS, *words[1:]])
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
    return hand_over(["core", *words])


def set_up(testing: bool) -> None:
    # An environment that another tool made may lack only pip.
    if not any(
        succeeds([str(PYTHON), *how]) for how in (["-c", "import pip"], ["-m", "ensurepip"])
    ):
        make_environment()
    install("requirements.txt", "what the app needs (a few minutes, once)")
    if testing:
        install("requirements-test.txt", "what the tests need")


def make_environment() -> None:
    if sys.version_info < OLDEST_PYTHON:
        raise SetUpError(
            f"This is Python {sys.version.split()[0]}, and Recovery Curves needs 3.11 or later: "
            "install it from python.org."
        )
    say(f"Making a private Python environment in {ENVIRONMENT}.")
    # Whatever is there is half made, or belongs to a Python that has since been removed.
    shutil.rmtree(ENVIRONMENT, ignore_errors=True)
    if subprocess.call([sys.executable, "-m", "venv", str(ENVIRONMENT)], stdout=sys.stderr):
        raise SetUpError(
            "The environment could not be made. Check that you may write to this folder and that "
            "the disk has 2 GB free. On Debian and Ubuntu, install the package python3-venv."
        )


def install(requirements: str, purpose: str) -> None:
    """At the versions in the lock, unless both files are as they were last time."""
    lists = b"".join((ROOT / name).read_bytes() for name in (requirements, LOCK))
    wanted = hashlib.sha256(lists).hexdigest()
    stamp = ENVIRONMENT / f"installed-{requirements}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say(f"Installing {purpose}.")
    if not pip("--constraint", str(ROOT / LOCK), "--requirement", str(ROOT / requirements)):
        raise SetUpError(
            "The installation failed, for the reason above. Check the internet connection and "
            "the free disk space, then run the same command again."
        )
    stamp.write_text(wanted)


def pip(*words: str) -> bool:
    # Wheels only: a clinic's computer has no compiler.
    options = ["--only-binary=:all:", "--disable-pip-version-check"]
    command = [str(PYTHON), "-m", "pip", "install", *options, *words]
    return subprocess.call(command, stdout=sys.stderr) == 0


def succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def hand_over(words: list[str]) -> int:
    """Run a module in the environment, which then answers Ctrl-C and gives the exit status."""
    # With -P, nothing in the user's working folder can pass for one of our packages.
    command = [str(PYTHON), "-P", "-m", *words]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows cannot replace a process, but it sends Ctrl-C to the child as well.
    child = subprocess.Popen(command)
    try:
        return child.wait()
    except KeyboardInterrupt:
        return child.wait()


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
