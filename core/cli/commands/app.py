"""`app`: serve the pages, with their theme and privacy settings, from any folder."""

import argparse
import errno
import json
import os
import socket
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from ...errors import InputError
from ...running.home import PREFIX, Housekeeping
from ..output import DONE, note, warn

SCRIPT = Path(__file__).parents[3] / "streamlit_app.py"
LOOPBACK = ("127.0.0.1", "localhost")
USUAL_PORTS = range(8501, 8521)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help="default: the first free one from 8501")
    add("--no-browser", action="store_true", help="do not open a browser")
    add = parser.add_argument_group("serving other people").add_argument
    add("--address", default=LOOPBACK[0], help="where to listen (default: this computer only)")
    add("--host-name", action="append", default=[], metavar="NAME", help="a name that visitors use")
    add("--user-header", metavar="HEADER", help="the header in which a proxy names who signed in")
    add("--demo", action="store_true", default=None, help="for a public server: no uploads")
    add("--workers", type=int, metavar="N", help="calculations that run at once (default: 2)")
    add("--queue-length", type=int, metavar="N", help="calculations that may wait (default: 20)")
    add("--keep-days", type=float, metavar="N", help="how long unused work is kept (default: 7)")


def run(arguments: argparse.Namespace) -> int:
    _pass_on_housekeeping(arguments)
    port = _choose_port(arguments.address, arguments.port)
    if arguments.address not in LOOPBACK and not Housekeeping.from_environment().demo:
        warn("Other computers can reach this app, and it has no sign-in or encryption of its own.")
    if arguments.address in ("0.0.0.0", "::") and not arguments.host_name:
        warn("Visitors from other computers are refused until you give --host-name.")
    note("Starting Recovery Curves.")
    serve(streamlit_flags(arguments, port))
    return DONE


def serve(flags: list[str]) -> None:
    # Abort is what Ctrl-C becomes, once the server has shut down.
    with suppress(import_module("click").Abort):
        import_module("streamlit.web.cli").main(["run", str(SCRIPT), *flags], standalone_mode=False)


def streamlit_flags(arguments: argparse.Namespace, port: int) -> list[str]:
    flags = [f"--server.address={arguments.address}", f"--server.port={port}"]
    names = [*LOOPBACK, arguments.address, *arguments.host_name]
    flags += [f"--server.allowedHosts={name}" for name in dict.fromkeys(names)]
    # A proxy may put its own name in place of the one that the visitor used.
    flags += [f"--server.corsAllowedOrigins={name}" for name in arguments.host_name]
    if arguments.no_browser:
        flags.append("--server.headless=true")
    if arguments.user_header:
        headers = json.dumps({arguments.user_header: "signed_in_as"})
        flags.append(f"--server.trustedUserHeaders={headers}")
    if Housekeeping.from_environment().demo:
        flags.append("--server.maxUploadSize=1")
    return flags


def _pass_on_housekeeping(arguments: argparse.Namespace) -> None:
    """The pages read the environment, which also serves those who start Streamlit themselves."""
    given = {name: getattr(arguments, name, None) for name in Housekeeping.model_fields}
    changes = {name: value for name, value in given.items() if value is not None}
    Housekeeping.from_environment().replace(**changes)
    os.environ.update({PREFIX + name.upper(): str(value) for name, value in changes.items()})


def _choose_port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(f"There is no port {wanted}: choose one from 1024 to 65535.")
    for port in USUAL_PORTS if wanted is None else [wanted]:
        if _is_free(address, port):
            if wanted is None and port != USUAL_PORTS[0]:
                note(f"Port {USUAL_PORTS[0]} is in use, so the app takes port {port}.")
            return port
    raise InputError(
        f"Port {wanted or USUAL_PORTS[0]} is in use, perhaps by this app in another window: "
        "use that one, or choose another port with --port."
    )


def _is_free(address: str, port: int) -> bool:
    with socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET) as probe:
        # A server that has just stopped leaves its port in a waiting state, which is no obstacle.
        if sys.platform != "win32":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((address, port))
        except OSError as error:
            if error.errno in (errno.EADDRINUSE, errno.EACCES):
                return False
            raise InputError(
                f'This computer cannot listen on "{address}": give one of its own addresses.'
            ) from None
    return True
