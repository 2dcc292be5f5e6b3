from types import SimpleNamespace

from core.progress import Progress
from core.running.time_left import with_time_left


def stages(monkeypatch, *seconds_and_fractions):
    clock, seen = SimpleNamespace(now=0.0), []
    monkeypatch.setattr("core.running.time_left.time", SimpleNamespace(monotonic=lambda: clock.now))
    report = with_time_left(lambda progress: seen.append(progress.stage))
    for clock.now, fraction in seconds_and_fractions:
        report(Progress("Busy", fraction))
    return seen


def test_resumed_work_does_not_count_towards_the_pace(monkeypatch):
    assert stages(monkeypatch, (0, 0.5), (60, 0.6)) == ["Busy", "Busy, about 4 minutes left"]


def test_a_compile_before_the_work_does_not_count_either(monkeypatch):
    assert stages(monkeypatch, (0, 0), (100, 0), (110, 0.25))[-1] == "Busy, about 30 seconds left"


def test_nothing_is_said_too_early_or_at_the_end(monkeypatch):
    assert stages(monkeypatch, (0, 0), (1, 0.01), (9, 0.02), (20, 1)) == ["Busy"] * 4
