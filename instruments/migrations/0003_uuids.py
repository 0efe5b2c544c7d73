from django.db import migrations

from common.uuids import add_uuids


class Migration(migrations.Migration):
    dependencies = [("instruments", "0002_triggers")]

    operations = add_uuids("instruments", "instrument")
