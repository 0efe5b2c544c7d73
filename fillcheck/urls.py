from django.urls import include, path

from fillcheck import department, errors
from fillcheck.device import views as device
from fillcheck.health import healthz

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("offline-worker.js", device.service_worker, name="offline-worker"),
    path("no-network/", device.no_network, name="no-network"),
    path("manifest.webmanifest", device.manifest, name="manifest"),
    path("field/copy/", device.copy, name="field-copy"),
    path("field/kit/<slug:release>/<path:name>", device.kit_file, name="kit-file"),
    path("department/", department.department, name="department"),
    path("department/logo/", department.logo, name="logo"),
    path("", include("accounts.urls")),
    path("", include("budgets.urls")),
    path("", include("instruments.urls")),
    path("", include("office.urls")),
    path("", include("inspections.urls")),
]
