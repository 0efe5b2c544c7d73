from django.db import migrations

from accounts.audit.identities import add_uuids


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_triggers"), ("instruments", "0002_triggers")]

    operations = add_uuids("instruments", "instrument")
