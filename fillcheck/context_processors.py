from django.conf import settings
from django.http import HttpRequest

from fillcheck.device import kit


def installation(request: HttpRequest) -> dict[str, object]:
    return {"demo": settings.DEMO, "kit": kit.address}
