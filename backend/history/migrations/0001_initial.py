import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("live", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="EventRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.BigIntegerField(verbose_name="service day")),
                ("t", models.FloatField(verbose_name="second of the day")),
                ("kind", models.CharField(verbose_name="kind")),
                ("params", models.JSONField(verbose_name="parameters")),
                (
                    "recorded_at",
                    models.DateTimeField(auto_now_add=True, db_index=True, verbose_name="recorded"),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="live.run",
                        verbose_name="run",
                    ),
                ),
            ],
            options={
                "verbose_name": "event",
                "verbose_name_plural": "events",
            },
        ),
    ]
