"""Somebody who uses a server over HTTP, with cookies but without a browser."""

import re
from dataclasses import dataclass
from email.message import Message
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit

from tests.support.people import PASSWORD


@dataclass
class Answer:
    status: int
    headers: Message
    content: bytes

    @property
    def text(self):
        return self.content.decode(errors="replace")


class Visitor:
    """Talks to this one server only, and follows no redirect."""

    def __init__(self, server, headers=None):
        self.server, self.headers, self.cookies = server, headers or {}, SimpleCookie()

    def get(self, path, headers=None):
        return self._ask("GET", path, None, headers or {})

    def send_form(self, path, **fields):
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.get(path).text)[1]
        body = urlencode({"csrfmiddlewaretoken": token, **fields}, doseq=True)
        return self._ask("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def set_up(self):
        return self.send_form(
            urlsplit(self.server.setup_url).path,
            department_name="Example Department",
            time_zone="UTC",
            username="admin",
            name="Example Admin",
            roles=["inspector", "supervisor"],
            password1=PASSWORD,
            password2=PASSWORD,
        )

    def _ask(self, method, path, body, headers):
        cookies = "; ".join(f"{name}={cookie.coded_value}" for name, cookie in self.cookies.items())
        connection = HTTPConnection(urlsplit(self.server.url).netloc, timeout=120)
        try:
            connection.request(method, path, body, self.headers | {"Cookie": cookies} | headers)
            response = connection.getresponse()
            for cookie in response.headers.get_all("Set-Cookie", []):
                self.cookies.load(cookie)
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()
