from django.urls import path

from budgets.views import own_rule_sets, planner, rules, seals

urlpatterns = [
    path("planner/", planner.plan, name="planner"),
    path("rules/", rules.show, name="rules"),
    path("rules/file.toml", rules.file, name="rules-file"),
    path("department/rules/", own_rule_sets.index, name="own-rules"),
    path("department/rules/<int:pk>/file.toml", own_rule_sets.file, name="own-rules-file"),
    path("department/rules/<int:pk>/withdraw/", own_rule_sets.withdraw, name="own-rules-withdraw"),
    path("department/seal/", seals.department_seal, name="seal"),
    path("account/seal/", seals.personal_seal, name="personal-seal"),
    path("seals/<int:pk>/certificate.pem", seals.certificate, name="seal-certificate"),
]
