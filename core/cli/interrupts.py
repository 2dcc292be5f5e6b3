"""Making sure that a request to stop is never lost."""

import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def terminate_like_ctrl_c() -> Iterator[None]:
    """Being told to stop by the system gets the same clean-up as Ctrl-C."""

    def interrupt(*_: object) -> None:
        if not callable(signal.getsignal(signal.SIGINT)):
            raise KeyboardInterrupt
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def missed_interrupts() -> Iterator[Callable[[], None]]:
    """Gives a function that raises KeyboardInterrupt if Ctrl-C has been pressed in the block.

    The embedded sampler takes over Ctrl-C while it runs, and drops one that comes just as a
    stretch of sampling ends. Python notes every signal on a socket, whoever handles it.
    """
    reader, writer = socket.socketpair()
    reader.setblocking(False)
    writer.setblocking(False)

    def check() -> None:
        with suppress(BlockingIOError):
            if signal.SIGINT in reader.recv(256):
                raise KeyboardInterrupt

    previous = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
    with reader, writer:
        try:
            yield check
            check()
        finally:
            signal.set_wakeup_fd(previous)
