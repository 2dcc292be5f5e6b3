"""Finding CmdStan, and compiling a program with it."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path

import cmdstanpy
import psutil
from filelock import FileLock
from platformdirs import user_cache_path

from ...errors import InputError
from ...progress import Progress, ReportProgress
from ...record import digest

_INSTALL = "micromamba create -y -n cmdstan -c conda-forge cmdstan"
COMPILING = Progress("Compiling the model for CmdStan, which takes a minute or two, once", 0.0)
_REMEDY = f'run "{_INSTALL}", which brings its own compiler, or choose the built-in engine, stanli.'
# What activating a conda environment does. Its CmdStan links only with the compiler beside it.
_ACTIVATE = (
    'export CONDA_PREFIX="$0" PATH="$0/bin:$PATH"; '
    'for script in "$0"/etc/conda/activate.d/*.sh; do . "$script"; done; exec "$@"'
)


def find_cmdstan() -> Path:
    """The one named in CMDSTAN, or in the latest conda environment that has one, or ~/.cmdstan."""
    folders = sorted(Path("~/.cmdstan").expanduser().glob("cmdstan-*"))
    with suppress(OSError):
        listed = Path("~/.conda/environments.txt").expanduser().read_text(errors="replace")
        folders += [Path(prefix, "bin", "cmdstan") for prefix in listed.splitlines()]
    for folder in [Path(named)] if (named := os.getenv("CMDSTAN")) else reversed(folders):
        with suppress(OSError):
            found = re.search(rb"VERSION := (\d+)\.(\d+)", (folder / "makefile").read_bytes())
            if found and (int(found[1]), int(found[2])) >= (2, 37):
                return folder.resolve()
    where = f" in {named}: correct the variable CMDSTAN, or unset it and" if named else ":"
    raise InputError(f"CmdStan 2.37 or later is not installed{where} {_REMEDY}")


def executable(program: Path, progress: ReportProgress) -> Path:
    """Compiled once for each CmdStan, and for each text of the program and what it includes."""
    cmdstan, source = find_cmdstan(), _with_includes(program, program.parent)
    cache = user_cache_path("recovery-curves", False) / "cmdstan"
    key = digest(str(cmdstan), (cmdstan / "makefile").read_bytes(), source)
    target = cache / key / (program.stem + (".exe" if os.name == "nt" else ""))
    if target.exists():
        return target
    # Make cannot take a path with a space in it.
    spaced = " " in tempfile.gettempdir() and os.name != "nt"
    try:
        with scratch("/tmp" if spaced else None) as (folder, thread):
            target.parent.mkdir(parents=True, exist_ok=True)
            (folder / program.name).write_text(source, encoding="utf-8")
            build = thread.submit(_make, cmdstan, folder / target.name, target)
            while not build.done():
                progress(COMPILING)
                wait([build], timeout=0.5)
            build.result()
    except OSError as error:
        raise InputError(
            f"CmdStan cannot build in {cache} ({error.strerror}): make that folder writable, "
            "or choose the built-in engine, stanli."
        ) from None
    return target


@contextmanager
def scratch(parent: str | None = None) -> Iterator[tuple[Path, Executor]]:
    """A private folder, and a thread that runs CmdStan there while the caller can be interrupted.

    CmdStan's files and messages can hold patient data, so none of them outlasts the block.
    """
    folder, thread = Path(tempfile.mkdtemp(dir=parent)), ThreadPoolExecutor(1)
    with cmdstanpy.disable_logging():
        try:
            yield folder, thread
        except BaseException:
            # Without their files, the chains that are waiting their turn cannot start.
            shutil.rmtree(folder, ignore_errors=True)
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    if folder.name in " ".join(child.cmdline()):
                        child.kill()
            raise
        finally:
            thread.shutdown()
            shutil.rmtree(folder, ignore_errors=True)


def _with_includes(file: Path, root: Path) -> str:
    text, directive = file.read_text(encoding="utf-8"), r"""(?m)^\s*#include\s+["<]?([^\s">]+).*"""
    return re.sub(directive, lambda found: _with_includes(root / found[1], root), text)


def _make(cmdstan: Path, built: Path, target: Path) -> None:
    command = [os.getenv("MAKE", "make"), "-C", str(cmdstan), built.as_posix()]
    if (cmdstan.parent.parent / "conda-meta").is_dir():
        command = ["bash", "-c", _ACTIVATE, str(cmdstan.parent.parent), *command]
    log = target.with_name("compiler.log")
    with FileLock(target.with_name("lock")):
        if target.exists():
            return  # Another process has just built it.
        with log.open("w") as output:
            try:
                status = subprocess.call(command, stdout=output, stderr=output)
            except FileNotFoundError:
                raise InputError(
                    f"CmdStan needs {command[0]}, which is absent: {_REMEDY}"
                ) from None
        if status:
            lines = log.read_text(errors="replace").splitlines()
            faults = (line for line in lines if re.search(r"(?i)\berror\b|not found|no such", line))
            raise InputError(
                f'CmdStan could not compile the model: "{next(faults, "it was stopped"):.300}". '
                f"All that the compiler said is in {log}. If the compiler is at fault, {_REMEDY}"
            )
        Path(shutil.move(built, target.with_suffix(".new"))).replace(target)
