"""Serving an installation with waitress, a production server that also runs on Windows."""

import errno
import gc
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.db.backends.signals import connection_created
from django.urls import reverse
from waitress import wasyncore

from accounts.department import setup_token
from accounts.users import has_admin
from budgets.report.typesetter import pango_missing
from fillcheck.silence import limit_pauses

THREADS = 8
MAX_CONNECTIONS = 400  # a browser keeps six open; select() on Windows ends at 512
# A reading gives up the interpreter at every row from the database, and a thread that prepares a
# report then keeps it for this long. Python's own 5 ms would add up to a wait that people notice.
THREAD_TURN_SECONDS = 0.0005
LAST_REQUESTS_SECONDS = 80  # a signing may wait for its turn, its PDF and its time stamp
OWN_COMPUTER = ("127.0.0.1", "localhost", "::1")
EVERY_INTERFACE = ("0.0.0.0", "::")


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes a free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="default: this computer only; 0.0.0.0 for a network"
    )


def run(host: str, port: int, *, prepare: Callable[[str], list[str]] | None = None) -> None:
    """The server runs until interrupted. `prepare` takes the address, and gives notes to print."""
    _require_pango()
    settings.TYPESET_APART = True
    listener = _listen(host, port)
    notes = prepare(address_of(host, listener.getsockname()[1])) if prepare else []
    if host not in OWN_COMPUTER and not settings.PUBLIC_URL:
        settings.ALLOWED_HOSTS = ["*"]  # a network knows this computer by names that we cannot
    channels: dict[int, Any] = {}
    server = waitress.create_server(
        get_wsgi_application(),
        map=channels,
        sockets=[listener],
        threads=THREADS,
        connection_limit=MAX_CONNECTIONS,
        ident="Fillcheck",
        # Up to this size a request that is too large gets our own page, and not a cut connection.
        max_request_body_size=2 * settings.MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=not settings.BEHIND_HTTPS,
    )
    stop = _stop_on_signals()
    print("\n".join([*_greeting(host, listener.getsockname()[1]), *notes]), flush=True)
    connection.close()
    connection_created.connect(limit_pauses)
    sys.setswitchinterval(THREAD_TURN_SECONDS)
    gc.freeze()  # a full collection stops every thread, so spare it the libraries
    while not stop.is_set():
        _turn(channels)
    _finish_requests(server, channels)


def _stop_on_signals() -> threading.Event:
    """A second signal ends the server at once."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: sys.exit() if stop.is_set() else stop.set())
    return stop


def _finish_requests(server: Any, channels: dict[int, Any]) -> None:
    """Waitress itself would wait 5 s for its threads, and send none of their answers."""
    server.del_channel()
    server.socket.close()
    deadline = time.monotonic() + LAST_REQUESTS_SECONDS
    while server.active_channels and time.monotonic() < deadline:
        for channel in list(server.active_channels.values()):
            if not (channel.requests or channel.request or channel.total_outbufs_len):
                channel.handle_close()
        _turn(channels)


def _turn(channels: dict[int, Any]) -> None:
    wasyncore.loop(timeout=0.2, use_poll=True, map=channels, count=1)


def address_of(host: str, port: int) -> str:
    if host in EVERY_INTERFACE:
        host = "localhost"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _greeting(host: str, port: int) -> list[str]:
    address = address_of(host, port)
    lines = [f"Fillcheck is running at {address}/ (Ctrl+C stops it)."]
    if settings.PUBLIC_URL:
        lines.append(f"People reach it at {settings.PUBLIC_URL}/")
    elif host in EVERY_INTERFACE:
        lines.append(f"Other computers reach it at {address_of(socket.gethostname(), port)}/")
    if host not in OWN_COMPUTER and not settings.BEHIND_HTTPS:
        lines.append("Without HTTPS, passwords cross the network unencrypted.")
    if not has_admin():
        link = (settings.PUBLIC_URL or address) + reverse("setup", args=[setup_token()])
        lines += ["Open this link to create the first admin. It works once:", f"  {link}"]
    return lines


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise SystemExit(f"--port is a number from 0 to 65535, not {port}.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None) or 0
        if code == errno.EADDRINUSE:
            raise SystemExit(f"Port {port} is in use. Choose another with --port.") from error
        cause = os.strerror(code) if code > 0 else "no such address"
        raise SystemExit(f"Cannot listen on {host}, port {port}: {cause}.") from error


def _require_pango() -> None:
    """A missing Pango is named at the start, and not when the first report is due.

    Another process tries the import, because the server's own does without WeasyPrint.
    """
    probe = subprocess.run([sys.executable, "-P", "-c", "import weasyprint"], capture_output=True)
    if probe.returncode:
        raise pango_missing()
