"""Inspectors and supervisors at work over HTTP, who note what the server acknowledged.

Like the page's script, they send again, with the same key, whatever got no answer.
"""

import json
import queue
import random
import re
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple
from urllib.parse import urlencode

from tests.support.examples import example
from tests.support.nodes import PATIENCE_SECONDS, wait_for
from tests.support.stock import EXAMPLE, Stock

RETRY_SECONDS = 0.2
REPEATED_SHARE = 0.05  # of the saved readings are sent once more, as if the answer had been lost

_RECORD = example(EXAMPLE)
READINGS = [(kind, text) for kind in ("tare", "gross") for text in _RECORD[kind]["readings"]]
_CSRF = secrets.token_hex(16)
_EXPLANATION = re.compile("The database does not answer|disk is full")


class Saved(NamedTuple):
    inspection: int
    kind: str
    entry: int
    value: str
    key: str


class Office:
    def __init__(self, ports: Sequence[int], stock: Stock, *, pause: float = 0) -> None:
        self.ports, self.stock, self.pause = ports, stock, pause
        self.saved: list[Saved] = []
        self.submitted, self.signed = list(stock.submitted), list[int]()
        self.seconds: dict[str, list[float]] = {"save": [], "sign": []}
        self.setbacks: list[str] = []  # each request that was cut, or answered with 503
        self.problems: list[str] = []
        self.under_way: dict[int, tuple[str, int]] = {}  # by thread: what, and at which port
        self.closing = threading.Event()
        self._to_sign = queue.SimpleQueue[int]()
        for pk in stock.submitted:
            self._to_sign.put(pk)

    @contextmanager
    def at_work(self, *, signing: bool = True) -> Iterator[list[threading.Thread]]:
        """Gives the inspectors. At the end everybody finishes the request that they are at."""
        inspectors = [self._begin(self._inspect, session) for session in self.stock.drafts]
        self._others = [self._begin(self._supervise, s) for s in self.stock.supervisors if signing]
        try:
            yield inspectors
        finally:
            self.closing.set()
            for person in inspectors + self._others:
                person.join()

    def relieve(self) -> None:
        """One more reading is sent and one more report signed, whoever is stuck meanwhile."""
        reading = (self.stock.common, *READINGS[0], 0, random.Random(0))
        self._others += [
            self._begin(
                lambda session: self._save(session, *reading), next(iter(self.stock.drafts))
            ),
            self._begin(
                lambda s: self._sign(s, self._to_sign.get(timeout=60)), self.stock.supervisors[0]
            ),
        ]

    def wait_for(self, condition: Callable[[], object], what: str) -> None:
        """Or until somebody has given up, which the books will show."""
        wait_for(lambda: condition() or self.problems, what)

    def wait_until_all_is_signed(self) -> None:
        for count in range(len(self.submitted)):
            self.wait_for(lambda done=count: len(self.signed) > done, "the next report")

    def tally(self) -> Counter[str]:
        return Counter(self.setbacks)

    def _begin(self, work: Callable[[str], object], session: str) -> threading.Thread:
        def noting_problems() -> None:
            try:
                work(session)
            except Exception as problem:
                self.problems.append(f"{type(problem).__name__}: {problem}")

        person = threading.Thread(target=noting_problems, daemon=True)
        person.start()
        return person

    def _inspect(self, session: str) -> None:
        chance = random.Random(self.stock.drafts[session][0])
        for pk in self.stock.drafts[session]:
            self._save(session, self.stock.common, *chance.choice(READINGS), 0, chance)
            revision = 0
            for kind, text in READINGS:
                if self.closing.wait(self.pause * chance.uniform(0.5, 1.5)):
                    return
                revision = self._save(session, pk, kind, text, revision, chance)
            self._ask("submit", session, f"/inspections/{pk}/submit/", {"revision": revision})
            self.submitted.append(pk)
            self._to_sign.put(pk)

    def _save(
        self, session: str, pk: int, kind: str, text: str, revision: int, chance: random.Random
    ) -> int:
        key = secrets.token_hex(12)
        fields = {"text": text, "confirmed": text, "key": key, "revision": revision}
        entries = set()
        for _ in range(2 if chance.random() < REPEATED_SHARE else 1):
            _status, body = self._ask(
                "save", session, f"/inspections/{pk}/readings/{kind}/", fields
            )
            reply = json.loads(body)
            if reply["status"] != "saved":
                raise RuntimeError(f"A reading was {reply['status']}: {reply['message']}")
            entries.add(reply["entry"])
        self.saved += [Saved(pk, kind, entry, text, key) for entry in entries]
        return int(reply["revision"])

    def _supervise(self, session: str) -> None:
        while not self.closing.is_set():
            with suppress(queue.Empty):
                self._sign(session, self._to_sign.get(timeout=0.1))

    def _sign(self, session: str, pk: int) -> None:
        path = f"/inspections/{pk}/review/"
        status, page = self._ask("review", session, path)
        if revision := re.search(r'name="revision" value="(\d+)"', page):
            status, page = self._ask(
                "sign", session, path, {"revision": revision[1], "password": self.stock.password}
            )
        if "Others are signing just now" in page:  # so a supervisor tries again
            self.closing.wait(2)
            self._to_sign.put(pk)
            return
        # A repeat is refused if the first try went through, and then the page is gone.
        if status != 302 and self._ask("review", session, path)[0] != 302:
            refusal = re.search(r"alert-danger.*?</div>", page, re.DOTALL)
            raise RuntimeError(f"Inspection {pk} was not signed: {refusal and refusal[0]}")
        self.signed.append(pk)

    def _ask(
        self, what: str, session: str, path: str, fields: dict[str, object] | None = None
    ) -> tuple[int, str]:
        """Each try goes to any node, as from a load balancer."""
        headers = {
            "Cookie": f"fillcheck_session={session}; csrftoken={_CSRF}",
            "X-CSRFToken": _CSRF,
            "Accept": "application/json" if what == "save" else "text/html",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (began := time.monotonic()) < deadline:
            status, body = self._try(what, path, urlencode(fields) if fields else None, headers)
            if status in (200, 302):
                self.seconds.setdefault(what, []).append(time.monotonic() - began)
                return status, body
            if status == 503 and (explanation := _EXPLANATION.search(body)):
                self.setbacks.append(explanation[0])
            elif status:
                raise RuntimeError(f"{path} answered {status}: {' '.join(body.split())[:300]}")
            time.sleep(RETRY_SECONDS)
        raise TimeoutError(f"{path} got no answer in {PATIENCE_SECONDS} s.")

    def _try(
        self, what: str, path: str, body: str | None, headers: dict[str, str]
    ) -> tuple[int, str]:
        """The status is 0 if there was no answer."""
        port = random.choice(self.ports)
        with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)) as connection:
            try:
                connection.connect()
                self.under_way[threading.get_ident()] = (what, port)
                connection.request("POST" if body else "GET", path, body, headers)
                response = connection.getresponse()
                return response.status, response.read().decode()
            except ConnectionRefusedError:
                self.setbacks.append("no node")
            except (OSError, HTTPException):
                self.setbacks.append(f"{what} cut")
            finally:
                self.under_way.pop(threading.get_ident(), None)
        return 0, ""
