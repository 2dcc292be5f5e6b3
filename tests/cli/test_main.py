"""The frame around the commands: statuses, messages, and stopping."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import redirect_stdout

import psutil
import pytest

from core.cli.commands import app, forget
from core.cli.main import COMMANDS, main
from core.cli.output import progress_bar
from core.progress import Progress
from core.running.home import Housekeeping
from tests.cohorts import DATA
from tests.workspaces import has_ended, wait_until

ROOT = DATA.parents[1]
FILE = [str(DATA / "simulated-237.csv"), "--range", "0:100"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f" {command} [-h]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fitt"], "invalid choice"),
        (["fit", *FILE], "--out"),
        (["inspect", "absent.csv"], "absent.csv"),
        (["fit", *FILE, "--out", "absent/model.json"], "no such file or folder"),
        (["fit", *FILE, "--out", os.devnull, "--settings", "absent.json"], "absent.json"),
        (["fit", *FILE, "--out", os.devnull, "--prior", "s_a=-1"], "s_a"),
        (["--workers", "0"], "workers"),
        (["--port", "70000"], "no port 70000"),
    ],
)
def test_bad_input_is_one_line_and_status_2(words, cause, capsys):
    assert main(words) == 2
    output = capsys.readouterr()
    assert output.out == ""
    (line,) = output.err.splitlines()
    assert line.startswith("error: ")
    assert cause in line


@pytest.mark.parametrize("words", [["fit", "--out"], ["inspect", "--unused"]])
def test_an_output_never_replaces_the_data(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    data = (DATA / "intake" / "long.csv").read_bytes()
    (tmp_path / "scores.csv").write_bytes(data)
    assert main([*words, str(tmp_path / "scores.csv"), "scores.csv", "--range=0:100"]) == 2
    assert "two purposes" in capsys.readouterr().err
    assert (tmp_path / "scores.csv").read_bytes() == data


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_table_for_a_full_disk_is_an_error_and_for_a_closed_pipe_is_not(capsys):
    reader, writer = os.pipe()
    os.close(reader)
    for descriptor, status in ((os.open("/dev/full", os.O_WRONLY), 2), (writer, 0)):
        with os.fdopen(descriptor, "w") as output, redirect_stdout(output):
            assert main(["demo"]) == status
    assert capsys.readouterr().err.count("Cannot write the table: the disk is full") == 1


def test_a_fault_of_ours_is_one_line_without_the_data(monkeypatch, capsys):
    monkeypatch.delenv("RECOVERY_CURVES_DEBUG", raising=False)
    monkeypatch.setattr(forget, "run", lambda arguments: {}["MRN-4471902"])
    assert main(["forget"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "KeyError at" in line
    assert "4471902" not in line


def test_a_taken_port_is_refused_if_asked_for_and_passed_over_if_not(capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["app", "--port", str(port)]) == 2
        assert f"Port {port} is in use" in capsys.readouterr().err
        served = []
        monkeypatch.setattr(app, "USUAL_PORTS", range(port, port + 20))
        monkeypatch.setattr(app, "serve", served.extend)
        assert main([]) == 0
    assert "--server.address=127.0.0.1" in served
    (chosen,) = [word.split("=")[1] for word in served if word.startswith("--server.port")]
    assert f"Port {port} is in use, so the app takes port {chosen}" in capsys.readouterr().err


def test_forget_deletes_our_folders_and_no_others():
    home = Housekeeping.from_environment().home
    for name in ("visitors/a", "command-line/fits", "holiday photos"):
        (home / name).mkdir(parents=True)
    assert main(["forget"]) == 0
    assert [path.name for path in home.iterdir()] == ["holiday photos"]


def test_a_ctrl_c_that_a_library_swallows_still_stops_the_work():
    with pytest.raises(KeyboardInterrupt), progress_bar() as progress:
        usual = signal.signal(signal.SIGINT, lambda *_: None)
        signal.raise_signal(signal.SIGINT)
        signal.signal(signal.SIGINT, usual)
        progress(Progress("Sampling", 0.5))
        pytest.fail("the work went on")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("command", ["fit", "validate"])
def test_ctrl_c_leaves_no_process_and_no_half_written_file(command, tmp_path):
    out = tmp_path / "model.json"
    out.write_text("the last model")
    endless = ["--out", str(out), "--samples", "90000"]
    run = subprocess.Popen(
        [sys.executable, "-m", "core", command, *FILE, *(endless if command == "fit" else [])],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        assert any("% " in line[:6] for line in run.stderr)
        process = psutil.Process(run.pid)
        busy_until = process.cpu_times().user + 2
        wait_until(lambda: process.children() or process.cpu_times().user > busy_until)
        family = [process, *process.children(recursive=True)]
        os.killpg(run.pid, signal.SIGINT)
        errors = run.communicate(timeout=60)[1]
    finally:
        run.kill()
    assert run.returncode == 130
    assert "Traceback" not in errors
    wait_until(lambda: all(map(has_ended, family)), seconds=20)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the last model"]
    assert list(Housekeeping.from_environment().home.rglob("*.partial")) == []
