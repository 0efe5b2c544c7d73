"""Chromium and Firefox on a profile that outlives them, and a link that can be cut.

Playwright cannot drive Debian's Firefox, so this speaks Firefox's own protocol, Marionette.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import threading
from contextlib import suppress
from urllib.parse import urlsplit

from tests.support.chromium import FLAGS, chromium_path
from tests.support.nodes import wait_for
from tests.support.servers import free_port

# Firefox would otherwise call its maker's services.
FIREFOX_PREFERENCES = {
    "network.proxy.type": 1,
    **{f"network.proxy.{kind}": "127.0.0.1" for kind in ("http", "ssl")},
    "network.dns.disablePrefetch": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.trr.mode": 5,
}


class Browser:
    def start(self, *command):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.process = subprocess.Popen(command, start_new_session=True, **quiet)

    def kill(self):
        """As when the battery is pulled: nothing gets the time to write."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def wait_until(self, expression):
        wait_for(lambda: self.value_of(f"Boolean({expression})"), expression)


class Chromium(Browser):
    def __init__(self, profile, browser_type):
        port = free_port()
        as_root = ["--no-sandbox"] * (os.geteuid() == 0)
        own = ["--headless", f"--user-data-dir={profile}", f"--remote-debugging-port={port}"]
        self.start(chromium_path(), *FLAGS, *as_root, *own, "about:blank")
        _connection_to(port).close()
        [context] = browser_type.connect_over_cdp(f"http://127.0.0.1:{port}").contexts
        self.page = context.new_page()

    def open(self, url):
        self.page.goto(url)

    def enter(self, text):
        self.page.keyboard.type(f"{text}\n")

    def value_of(self, expression):
        with suppress(Exception):  # the page is being replaced
            return self.page.evaluate(expression)


class Firefox(Browser):
    def __init__(self, profile):
        port, self.count = free_port(), 0
        self.nowhere = socket.socket()  # a proxy that refuses everything
        self.nowhere.bind(("127.0.0.1", 0))
        closed = {f"network.proxy.{k}_port": self.nowhere.getsockname()[1] for k in ("http", "ssl")}
        preferences = FIREFOX_PREFERENCES | closed | {"marionette.port": port}
        lines = (f'user_pref("{n}", {json.dumps(value)});' for n, value in preferences.items())
        (profile / "user.js").write_text("\n".join(lines))
        self.start(firefox_path(), "--headless", "--marionette", "--profile", profile)
        self.link = _connection_to(port).makefile("rwb")
        self._receive()
        self._ask("NewSession")

    def open(self, url):
        self._ask("Navigate", url=url)

    def enter(self, text):
        keys = [{"type": t, "value": k} for k in f"{text}\ue007" for t in ("keyDown", "keyUp")]
        self._ask("PerformActions", actions=[{"type": "key", "id": "keys", "actions": keys}])

    def value_of(self, expression):
        with suppress(RuntimeError):  # the page is being replaced
            return self._ask("ExecuteScript", script=f"return {expression}", args=[])["value"]

    def _ask(self, command, **parameters):
        self.count += 1
        message = json.dumps([0, self.count, f"WebDriver:{command}", parameters]).encode()
        self.link.write(b"%d:%s" % (len(message), message))
        self.link.flush()
        _kind, _count, error, result = self._receive()
        if error:
            raise RuntimeError(error["message"])
        return result

    def _receive(self):
        length = b""
        while (byte := self.link.read(1)) not in (b":", b""):
            length += byte
        return json.loads(self.link.read(int(length)))


def firefox_path():
    found = filter(None, map(shutil.which, ("firefox-esr", "firefox")))
    return next((path for path in found if not path.startswith("/snap/")), None)


def _connection_to(port):
    link = socket.socket()
    wait_for(lambda: link.connect_ex(("127.0.0.1", port)) == 0, "the browser to start")
    return link


class Link:
    """It passes connections on to the server at `url` while it is `up`."""

    def __init__(self, url):
        self.target, self.up = (urlsplit(url).hostname, urlsplit(url).port), True
        self.received = 0  # bytes, both ways
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self.listener.accept()[0]
                try:
                    ends = near, socket.create_connection(self.target)
                except OSError:  # the server is down
                    near.close()
                    continue
                for pair in (ends, ends[::-1]):
                    pair[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass_on, args=pair, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError), source:
            while (data := source.recv(65536)) and self.up:
                self.received += len(data)
                sink.sendall(data)
            sink.shutdown(socket.SHUT_RDWR)
