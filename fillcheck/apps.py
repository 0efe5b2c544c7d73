from django.apps import AppConfig
from django.db.backends.signals import connection_created

from fillcheck.silence import watch_this_end


class FillcheckConfig(AppConfig):
    name = "fillcheck"

    def ready(self) -> None:
        connection_created.connect(watch_this_end)
