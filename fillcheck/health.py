from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from accounts.models import Department
from common import locks

STUCK_SECONDS = 5


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        Department.objects.exists()
        if locks.is_stuck(locks.AUDIT_CHAIN, seconds=STUCK_SECONDS):
            return HttpResponse("writes are held up\n", content_type="text/plain", status=503)
    except DatabaseError:
        return HttpResponse("database unavailable\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
