import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lines", "0002_radio_network"),
        ("plans", "0002_coupling"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Optimisation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "queued"),
                            ("running", "running"),
                            ("done", "done"),
                            ("failed", "failed"),
                            ("cancelled", "cancelled"),
                        ],
                        default="queued",
                        verbose_name="state",
                    ),
                ),
                ("progress", models.FloatField(default=0.0, verbose_name="progress")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "heard_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(), editable=False
                    ),
                ),
                ("problems", models.TextField(default="[]", verbose_name="problems")),
                ("base", models.CharField(verbose_name="timetable")),
                ("demand", models.CharField(blank=True, verbose_name="demand")),
                ("wishes", models.TextField(editable=False)),
                ("inputs", models.TextField(editable=False)),
                ("saving", models.TextField(default="null", editable=False)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="asked by",
                    ),
                ),
                (
                    "draft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="plans.timetable",
                        verbose_name="draft",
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
                (
                    "line_revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lines.linerevision",
                    ),
                ),
            ],
            options={
                "verbose_name": "energy optimisation",
                "verbose_name_plural": "energy optimisations",
                "ordering": ("-pk",),
                "default_related_name": "optimisations",
            },
        ),
    ]
