from django.urls import include, path

from instruments.views import certificates, instruments, port_monitor

_instrument = [
    path("", instruments.detail, name="instrument"),
    path("edit/", instruments.edit, name="instrument-edit"),
    path("port/", port_monitor.page, name="instrument-port"),
    path("out-of-service/", instruments.out_of_service, name="instrument-out-of-service"),
    path("return-to-service/", instruments.back_in_service, name="instrument-return"),
    path("certificates/new/", certificates.new, name="certificate-new"),
]
_certificate = [
    path("", certificates.detail, name="certificate"),
    path("scan/", certificates.scan, name="certificate-scan"),
    path("dcc/", certificates.dcc, name="certificate-dcc"),
    path("supersede/", certificates.supersede, name="certificate-supersede"),
    path("withdraw/", certificates.withdraw, name="certificate-withdraw"),
]

urlpatterns = [
    path("instruments/", instruments.index, name="instruments"),
    path("instruments/new/<slug:kind>/", instruments.new, name="instrument-new"),
    path("instruments/<int:pk>/", include(_instrument)),
    path("instruments/certificates/<int:pk>/", include(_certificate)),
]
