from django.urls import include, path

from fillcheck import department, errors
from fillcheck.health import healthz

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("department/", department.department, name="department"),
    path("department/logo/", department.logo, name="logo"),
    path("", include("accounts.urls")),
    path("", include("budgets.urls")),
    path("", include("instruments.urls")),
    path("", include("office.urls")),
    path("", include("inspections.urls")),
]
