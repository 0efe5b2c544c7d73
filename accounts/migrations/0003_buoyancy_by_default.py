from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_triggers"),
    ]

    operations = [
        migrations.AlterField(
            model_name="department",
            name="buoyancy",
            field=models.BooleanField(
                default=True, verbose_name="correct volumes for air buoyancy"
            ),
        ),
    ]
