from django.urls import path

from budgets.views import planner, rules, seals

urlpatterns = [
    path("planner/", planner.plan, name="planner"),
    path("rules/", rules.show, name="rules"),
    path("rules/file.toml", rules.file, name="rules-file"),
    path("department/seal/", seals.department_seal, name="seal"),
    path("account/seal/", seals.personal_seal, name="personal-seal"),
    path("seals/<int:pk>/certificate.pem", seals.certificate, name="seal-certificate"),
]
