"""What a browser fetches in order to work without a network."""

import gzip
import json
import mimetypes

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from accounts.access import Request, role_required
from fillcheck.device import kit
from fillcheck.device.copy import copy_for
from fillcheck.middleware import POLICY
from fillcheck.snapshot import snapshot
from inspections.views.field import FRAME, PAGE

WORKER_POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'"
_WITH_WEBASSEMBLY = ("js/device-worker.js", "js/barcode-worker.js")
_TYPES = {"js": "text/javascript", "mjs": "text/javascript", "wasm": "application/wasm"}


@login_not_required
@never_cache
def service_worker(request: HttpRequest) -> HttpResponse:
    """A service worker reaches only the pages below its own address, so it is served here."""
    script = (settings.ASSETS / "static" / "js" / "offline-worker.js").read_bytes()
    return HttpResponse(script, content_type="text/javascript")


@login_not_required
def no_network(request: HttpRequest) -> HttpResponse:
    """A browser without a copy keeps this page, and shows it in place of its own error."""
    return render(request, "no_network.html")


@login_not_required
def manifest(request: HttpRequest) -> JsonResponse:
    icons = [
        {"src": static(f"icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    about = {"name": "Fillcheck", "start_url": reverse("home"), "scope": "/", "icons": icons}
    look = {"display": "standalone", "theme_color": "#17456b", "background_color": "#f4f6f8"}
    return JsonResponse(about | look, content_type="application/manifest+json")


@login_not_required
@require_safe
def kit_file(request: HttpRequest, release: str, name: str) -> HttpResponse:
    if release != kit.release() or name not in kit.names():
        raise Http404
    kind = _TYPES.get(name.rpartition(".")[2]) or mimetypes.guess_type(name)[0]
    response = HttpResponse(kit.compressed(name), content_type=kind or "application/octet-stream")
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        response["Content-Encoding"] = "gzip"
    else:
        response.content = gzip.decompress(response.content)
    response["Vary"], response["Cache-Control"] = "Accept-Encoding", "no-store"
    if name in _WITH_WEBASSEMBLY:
        response["Content-Security-Policy"] = WORKER_POLICY
    return response


@role_required("inspector")
@require_safe
@never_cache
@gzip_page
def copy(request: Request) -> JsonResponse:
    """`data` stays text in the browser, since only the worker reads it."""
    with snapshot():
        made = copy_for(request.user, request.department)
    data = json.dumps({name: made.pop(name) for name in ("tables", "zones")}, ensure_ascii=False)
    frame = FRAME | {"user": request.user, "demo": settings.DEMO, "kit": kit.address()}
    shell = render_to_string(PAGE, frame).replace(f'="{settings.STATIC_URL}', f'="{kit.address()}')
    program = {"kit": kit.address(), "files": kit.names(), "shell": shell, "policy": POLICY}
    return JsonResponse(made | program | {"data": data, "language": get_language()})
