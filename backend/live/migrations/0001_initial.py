import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lines", "0001_initial"),
        ("plans", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("twin_id", models.SlugField(verbose_name="twin")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("tick", models.BigIntegerField(verbose_name="tick reached")),
                ("turns", models.BigIntegerField(default=0, verbose_name="commands taken")),
                ("speed", models.BigIntegerField(default=1, verbose_name="speed")),
                ("paused", models.BooleanField(default=False, verbose_name="paused")),
                ("jump_tick", models.BigIntegerField(editable=False, null=True)),
                ("opening", models.BooleanField(default=False, editable=False)),
                (
                    "line_revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lines.linerevision",
                        verbose_name="line",
                    ),
                ),
                (
                    "timetable_revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plans.timetablerevision",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
            },
        ),
        migrations.CreateModel(
            name="LiveTwin",
            fields=[
                ("id", models.SlugField(primary_key=True, serialize=False, verbose_name="id")),
                ("epoch", models.BigIntegerField(default=0, editable=False)),
                (
                    "leased_until",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(), editable=False
                    ),
                ),
                ("seq", models.BigIntegerField(default=0, editable=False)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="live.run",
                        verbose_name="current run",
                    ),
                ),
            ],
            options={
                "verbose_name": "twin",
                "verbose_name_plural": "twins",
            },
        ),
        migrations.CreateModel(
            name="CommandRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "viewer"),
                            ("planner", "planner"),
                            ("dispatcher", "dispatcher"),
                            ("vehicle_dispatcher", "vehicle dispatcher"),
                            ("passenger_dispatcher", "passenger dispatcher"),
                            ("depot_dispatcher", "depot dispatcher"),
                            ("maintainer", "maintainer"),
                            ("instructor", "instructor"),
                            ("admin", "admin"),
                        ],
                        verbose_name="role",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("body", models.JSONField(verbose_name="command")),
                ("idempotency_key", models.CharField(editable=False, null=True)),
                (
                    "result",
                    models.CharField(
                        choices=[
                            ("pending", "pending"),
                            ("applied", "applied"),
                            ("refused", "refused by the twin"),
                            ("forbidden", "not this role's"),
                            ("dropped", "dropped at a fresh start"),
                            ("failed", "failed in the engine"),
                        ],
                        default="pending",
                        verbose_name="result",
                    ),
                ),
                ("blocker", models.CharField(blank=True, verbose_name="blocker")),
                ("subject", models.CharField(blank=True, verbose_name="subject")),
                ("tick", models.BigIntegerField(null=True, verbose_name="tick")),
                ("turn", models.BigIntegerField(editable=False, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "twin",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="live.livetwin",
                        verbose_name="twin",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="live.run",
                        verbose_name="run",
                    ),
                ),
            ],
            options={
                "verbose_name": "command",
                "verbose_name_plural": "commands",
                "indexes": [
                    models.Index(
                        condition=models.Q(("result", "pending")),
                        fields=["twin", "id"],
                        name="command_pending",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("twin", "user", "idempotency_key"), name="command_idempotency"
                    ),
                    models.UniqueConstraint(fields=("run", "turn"), name="command_turn"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Checkpoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(choices=[("day_start", "Day Start"), ("latest", "Latest")]),
                ),
                ("turns", models.BigIntegerField()),
                ("data", models.BinaryField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="checkpoints",
                        to="live.run",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("run", "kind"), name="checkpoint_kind")
                ],
            },
        ),
    ]
