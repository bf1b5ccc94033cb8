import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lines", "0002_radio_network"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                ("key", models.CharField(editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="created by",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="lines.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "batch of measured samples",
                "verbose_name_plural": "batches of measured samples",
                "default_related_name": "measured_batches",
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField(verbose_name="time")),
                ("km", models.FloatField(verbose_name="chainage (km)")),
                ("cell", models.CharField(verbose_name="cell")),
                ("rsrp_dbm", models.FloatField(null=True, verbose_name="measured RSRP (dBm)")),
                ("sinr_db", models.FloatField(null=True, verbose_name="measured SINR (dB)")),
                ("delay_ms", models.FloatField(null=True, verbose_name="measured delay (ms)")),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="radio.batch",
                        verbose_name="batch",
                    ),
                ),
            ],
            options={
                "verbose_name": "measured sample",
                "verbose_name_plural": "measured samples",
                "default_related_name": "samples",
            },
        ),
        migrations.AddConstraint(
            model_name="batch",
            constraint=models.UniqueConstraint(models.F("line"), models.F("key"), name="batch_key"),
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(fields=["batch", "time"], name="measurement_time"),
        ),
    ]
