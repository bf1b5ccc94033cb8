import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lines", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Timetable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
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
                "verbose_name": "timetable",
                "verbose_name_plural": "timetables",
                "default_related_name": "timetables",
            },
        ),
        migrations.CreateModel(
            name="Trip",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="trip")),
                ("service", models.CharField(blank=True, verbose_name="service")),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="plans.timetable",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "trip",
                "verbose_name_plural": "trips",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "trips",
            },
        ),
        migrations.CreateModel(
            name="Call",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("station", models.CharField(verbose_name="station")),
                (
                    "arrival_s",
                    models.BigIntegerField(blank=True, null=True, verbose_name="arrival"),
                ),
                (
                    "departure_s",
                    models.BigIntegerField(blank=True, null=True, verbose_name="departure"),
                ),
                (
                    "trip",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="plans.trip",
                        verbose_name="trip",
                    ),
                ),
            ],
            options={
                "verbose_name": "call",
                "verbose_name_plural": "calls",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "calls",
            },
        ),
        migrations.CreateModel(
            name="TimetableRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.BigIntegerField(verbose_name="revision")),
                ("text", models.TextField(verbose_name="file")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="plans.timetable",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "timetable revision",
                "verbose_name_plural": "timetable revisions",
                "ordering": ("-pk",),
                "abstract": False,
                "default_related_name": "revisions",
                "constraints": [
                    models.UniqueConstraint(
                        models.F("timetable"), models.F("number"), name="timetable_revision_number"
                    )
                ],
            },
        ),
    ]
