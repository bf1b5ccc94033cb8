import django.db.models.deletion
from django.db import migrations, models

import backend.core.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                ("name_zh", models.CharField(blank=True, verbose_name="Chinese name")),
                ("key", models.CharField(unique=True, verbose_name="id")),
                (
                    "lateral_acceleration_mps2",
                    models.FloatField(verbose_name="lateral acceleration (m/s²)"),
                ),
                ("overlap_m", models.FloatField(verbose_name="overlap (m)")),
                (
                    "link",
                    backend.core.columns.NestedField(
                        help_text='JSON: {"delay_s": 0.05, "jitter_s": 0.03, "loss": 0.01}',
                        verbose_name="radio link",
                    ),
                ),
            ],
            options={
                "verbose_name": "line",
                "verbose_name_plural": "lines",
            },
        ),
        migrations.CreateModel(
            name="BufferStop",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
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
                "verbose_name": "buffer stop",
                "verbose_name_plural": "buffer stops",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "buffer_stops",
            },
        ),
        migrations.CreateModel(
            name="Berth",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("segment", models.CharField(verbose_name="segment")),
                ("from_m", models.FloatField(verbose_name="from (m)")),
                ("to_m", models.FloatField(verbose_name="to (m)")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("stabling", "stabling"),
                            ("turnback", "turnback"),
                            ("siding", "siding"),
                            ("wash", "wash"),
                            ("transfer", "transfer"),
                        ],
                        verbose_name="kind",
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
                "verbose_name": "berth",
                "verbose_name_plural": "berths",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "berths",
            },
        ),
        migrations.CreateModel(
            name="Balise",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("segment", models.CharField(verbose_name="segment")),
                ("offset_m", models.FloatField(verbose_name="offset (m)")),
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
                "verbose_name": "balise",
                "verbose_name_plural": "balises",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "balises",
            },
        ),
        migrations.CreateModel(
            name="LineDraft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(verbose_name="file")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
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
                "verbose_name": "replaced draft",
                "verbose_name_plural": "replaced drafts",
                "default_related_name": "drafts",
            },
        ),
        migrations.CreateModel(
            name="Platform",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("segment", models.CharField(verbose_name="segment")),
                ("from_m", models.FloatField(verbose_name="from (m)")),
                ("to_m", models.FloatField(verbose_name="to (m)")),
                ("station", models.CharField(verbose_name="station")),
                (
                    "side",
                    models.CharField(
                        choices=[("left", "left"), ("right", "right")], verbose_name="side"
                    ),
                ),
                ("door_open_s", models.FloatField(verbose_name="doors open in (s)")),
                ("door_close_s", models.FloatField(verbose_name="doors close in (s)")),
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
                "verbose_name": "platform",
                "verbose_name_plural": "platforms",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "platforms",
            },
        ),
        migrations.CreateModel(
            name="Segment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("start", models.CharField(verbose_name="start node")),
                ("end", models.CharField(verbose_name="end node")),
                ("length_m", models.FloatField(verbose_name="length (m)")),
                ("section", models.CharField(verbose_name="axle-counter section")),
                ("limit_kmh", models.FloatField(verbose_name="speed limit (km/h)")),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("forward", "forward"),
                            ("backward", "backward"),
                            ("both", "both"),
                        ],
                        verbose_name="usual direction",
                    ),
                ),
                (
                    "restrictions",
                    backend.core.columns.NestedField(
                        help_text='JSON: [{"from_m": 0, "to_m": 80, "limit_kmh": 40}]',
                        verbose_name="restrictions",
                    ),
                ),
                (
                    "points",
                    backend.core.columns.NestedField(
                        help_text="JSON: [[0, 0, 9], [80, 0, 9]]",
                        verbose_name="points (east, north, height)",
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
                "verbose_name": "beam segment",
                "verbose_name_plural": "beam segments",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "segments",
            },
        ),
        migrations.CreateModel(
            name="Signal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("segment", models.CharField(verbose_name="segment")),
                (
                    "direction",
                    models.CharField(
                        choices=[("forward", "forward"), ("backward", "backward")],
                        verbose_name="direction",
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
                "verbose_name": "signal",
                "verbose_name_plural": "signals",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "signals",
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("name", models.CharField(verbose_name="name")),
                ("name_zh", models.CharField(blank=True, verbose_name="Chinese name")),
                ("key", models.CharField(verbose_name="id")),
                ("km", models.FloatField(verbose_name="chainage (km)")),
                ("lat", models.FloatField(blank=True, null=True, verbose_name="latitude")),
                ("lon", models.FloatField(blank=True, null=True, verbose_name="longitude")),
                ("dwell_s", models.FloatField(verbose_name="default dwell (s)")),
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
                "verbose_name": "station",
                "verbose_name_plural": "stations",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "stations",
            },
        ),
        migrations.CreateModel(
            name="Switch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("toe", models.CharField(verbose_name="toe segment")),
                ("normal", models.CharField(verbose_name="normal leg")),
                ("reverse", models.CharField(verbose_name="reverse leg")),
                ("length_m", models.FloatField(verbose_name="length (m)")),
                ("throw_s", models.FloatField(verbose_name="throw time (s)")),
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
                "verbose_name": "switch",
                "verbose_name_plural": "switches",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "switches",
            },
        ),
        migrations.CreateModel(
            name="LineRevision",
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
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="lines.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "line revision",
                "verbose_name_plural": "line revisions",
                "ordering": ("-pk",),
                "abstract": False,
                "default_related_name": "revisions",
                "constraints": [
                    models.UniqueConstraint(
                        models.F("line"), models.F("number"), name="line_revision_number"
                    )
                ],
            },
        ),
    ]
