"""A node or the database goes silent: packets vanish, and no socket is closed.

It all happens on the loopback of a network namespace of the trial's own.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

from tests.stress.faults import recovery, wait_until_told, working
from tests.support.nodes import Fuse, Node
from tests.support.simulated_office import Office
from tests.support.site import POSTGRESQL, Site, site_on
from tests.support.timing import Figures

TARGET_SECONDS = 30
CUT_ADDRESS = "127.0.0.2"  # the first node reaches the database here
OWN_NAMESPACE = ("unshare", "--net")


def silence(figures: Figures) -> None:
    tools = all(map(shutil.which, ("unshare", "ip", "nft")))
    if not tools or subprocess.run([*OWN_NAMESPACE, "true"], capture_output=True).returncode:
        print("  not tried: this user may not make a network namespace")
        return
    trial = [*OWN_NAMESPACE, sys.executable, "-m", __name__, _namespace()]
    figures.missed = bool(subprocess.run(trial).returncode)


def _trials(figures: Figures) -> None:
    with site_on(POSTGRESQL) as site, tempfile.TemporaryDirectory() as folder:
        first, cut_at = site.nodes[0], Path(folder, "cut")
        url = site.variables["DATABASE_URL"].replace("127.0.0.1", CUT_ADDRESS)
        first.environment = {**first.environment, "DATABASE_URL": url}
        with working(site, figures, rounds=12) as office:
            cut = f"nft '{_dropping(f'ip daddr {CUT_ADDRESS}', f'ip saddr {CUT_ADDRESS}')}'"
            _strike_in_a_signing(figures, "cut off", site, office, cut, cut_at)
            _nft("flush ruleset")
            _strike_in_a_signing(figures, "frozen", site, office, "kill -STOP $PPID", cut_at)
            os.kill(first.process.pid, signal.SIGCONT)
            office.ports = [node.port for node in site.nodes]
            recovery(office, reports=2)
            _silence_the_database(figures, site, office)


def _strike_in_a_signing(
    figures: Figures, how: str, site: Site, office: Office, command: str, mark: Path
) -> None:
    """The first node holds the locks of the signers and of the trail at that moment."""
    first, other = site.nodes
    mark.unlink(missing_ok=True)
    first.kill()
    first.start(Fuse("accounts_storedfile", 1, ("sh", "-c", f"{command}; touch {mark}")))
    first.wait_until_ready()
    office.ports = [first.port]
    office.wait_for(mark.exists, "a signing")
    began, office.ports = time.monotonic(), [other.port]  # as a load balancer would
    office.wait_for(lambda: _health(other) == 503, "/healthz to tell of it")
    figures.show(f"a node {how}: until the other's /healthz tells", time.monotonic() - began, "s")
    office.wait_for(lambda: _health(other) == 200, "the locks to be free")
    took = time.monotonic() - began + _seconds_for_new_work(office)
    figures.show("  until a reading and a report there", took, "s", at_most=TARGET_SECONDS)


def _seconds_for_new_work(office: Office) -> float:
    """Those who are at the silent node wait for its answer, so others take their places."""
    began, saved, signed = time.monotonic(), len(office.saved), len(office.signed)
    office.relieve()
    office.wait_for(lambda: len(office.saved) > saved and len(office.signed) > signed, "new work")
    return time.monotonic() - began


def _silence_the_database(figures: Figures, site: Site, office: Office) -> None:
    assert site.database
    _nft(_dropping(f"tcp dport {site.database.port}", f"tcp sport {site.database.port}"))
    began = time.monotonic()
    wait_until_told(office, "The database does not answer")
    took = time.monotonic() - began
    figures.show("a silent database: until people are told", took, "s", at_most=TARGET_SECONDS)
    _nft("flush ruleset")
    figures.show(
        "  until work goes on once it is back", recovery(office), "s", at_most=TARGET_SECONDS
    )


def _health(node: Node) -> int:
    try:
        address = f"http://127.0.0.1:{node.port}/healthz"
        return build_opener(ProxyHandler({})).open(address, timeout=TARGET_SECONDS).status
    except HTTPError as answer:
        return answer.status


def _dropping(*matches: str) -> str:
    """They are dropped on arrival, so that the sender notices nothing."""
    rules = "".join(f"{match} drop; " for match in matches)
    return f"table ip silence {{ chain cut {{ type filter hook input priority 0; {rules}}}; }}"


def _nft(script: str) -> None:
    subprocess.run(["nft", script], check=True)


def _namespace() -> str:
    return str(Path("/proc/self/ns/net").readlink())


if __name__ == "__main__":
    if sys.argv[1:] in ([], [_namespace()]):
        sys.exit("This runs only in a network namespace of its own. Use: make stress ARGS=silence")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    _trials(figures := Figures("  in a network namespace"))
    sys.exit(figures.missed)
