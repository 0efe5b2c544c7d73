"""No route of any app answers an impossible number or a NUL byte with a server error."""

import re

import pytest
from django.urls import URLResolver, get_resolver

from tests.support.people import client_of, make_user


def routes(patterns, prefix="/"):
    for pattern in patterns:
        route = prefix + str(pattern.pattern)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, route)
        else:
            yield route


@pytest.mark.parametrize("odd", [str(2**31), str(2**63), "9" * 40, "%00", "%ff"])
def test_no_route_fails(department, odd):
    user = make_user("everything", "inspector", "supervisor", "admin")
    query = "&".join(f"{name}={odd}" for name in ("page", "q", "trader", "instrument", "next"))
    failed = []
    for route in routes(get_resolver().url_patterns):
        client = client_of(user)
        client.raise_request_exception = False
        url = f"{re.sub('<.+?>', odd, route)}?{query}"
        failed += [url for ask in (client.get, client.post) if ask(url).status_code >= 500]
    assert failed == []
