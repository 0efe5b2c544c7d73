from django.apps import AppConfig

from budgets.conformity import rules


class BudgetsConfig(AppConfig):
    name = "budgets"

    def ready(self) -> None:
        rules.install()
