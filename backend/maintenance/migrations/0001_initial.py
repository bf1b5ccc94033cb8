import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("live", "0007_shadow"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Books",
            fields=[
                (
                    "twin",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="live.livetwin",
                    ),
                ),
                ("cycles", models.JSONField(default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="InspectionPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(verbose_name="name")),
                ("name_zh", models.CharField(blank=True, verbose_name="name in Chinese")),
                ("asset_type", models.CharField(verbose_name="type of asset")),
                ("every_days", models.FloatField(null=True, verbose_name="days between")),
                ("every_cycles", models.BigIntegerField(null=True, verbose_name="cycles between")),
                ("active", models.BooleanField(default=True, verbose_name="in use")),
                ("version", models.BigIntegerField(default=1, editable=False)),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="maintenance.books",
                        verbose_name="twin",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="changed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "inspection plan",
                "verbose_name_plural": "inspection plans",
            },
        ),
        migrations.CreateModel(
            name="Spare",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(verbose_name="code")),
                ("name", models.CharField(verbose_name="name")),
                ("name_zh", models.CharField(blank=True, verbose_name="name in Chinese")),
                ("quantity", models.BigIntegerField(verbose_name="in stock")),
                ("minimum", models.BigIntegerField(verbose_name="minimum")),
                ("version", models.BigIntegerField(default=1, editable=False)),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="spares",
                        to="maintenance.books",
                        verbose_name="twin",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="changed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "spare part",
                "verbose_name_plural": "spare parts",
            },
        ),
        migrations.CreateModel(
            name="Stint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_tick", models.BigIntegerField()),
                ("earlier_run_s", models.FloatField()),
                ("earlier_cycles", models.JSONField()),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stints",
                        to="maintenance.books",
                        verbose_name="twin",
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="live.run"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FaultRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("command", models.CharField(verbose_name="kind")),
                ("fault", models.BigIntegerField(verbose_name="number")),
                ("asset", models.CharField(verbose_name="asset")),
                ("start_tick", models.BigIntegerField(verbose_name="first tick")),
                ("end_tick", models.BigIntegerField(null=True, verbose_name="last tick")),
                (
                    "stint",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="faults",
                        to="maintenance.stint",
                    ),
                ),
            ],
            options={
                "verbose_name": "fault",
                "verbose_name_plural": "faults",
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("fault", "fault"),
                            ("warning", "warning"),
                            ("inspection", "inspection"),
                            ("request", "request"),
                        ],
                        verbose_name="origin",
                    ),
                ),
                ("asset", models.CharField(blank=True, verbose_name="asset")),
                ("title", models.CharField(blank=True, verbose_name="title")),
                ("priority", models.BigIntegerField(verbose_name="priority")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "open"),
                            ("assigned", "assigned"),
                            ("working", "working"),
                            ("closed", "closed"),
                            ("cancelled", "cancelled"),
                        ],
                        verbose_name="state",
                    ),
                ),
                ("cause", models.TextField(blank=True, verbose_name="cause")),
                ("remedy", models.TextField(blank=True, verbose_name="remedy")),
                ("opened_s", models.FloatField(editable=False)),
                ("finished_s", models.FloatField(editable=False, null=True)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("version", models.BigIntegerField(default=1, editable=False)),
                (
                    "assignee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="assigned to",
                    ),
                ),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="orders",
                        to="maintenance.books",
                        verbose_name="twin",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="changed by",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="maintenance.inspectionplan",
                    ),
                ),
            ],
            options={
                "verbose_name": "work order",
                "verbose_name_plural": "work orders",
            },
        ),
        migrations.CreateModel(
            name="SpareUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("quantity", models.BigIntegerField()),
                ("used_s", models.FloatField()),
                (
                    "spare",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="maintenance.spare",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uses",
                        to="maintenance.workorder",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OrderAlarm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("asset", models.CharField(blank=True)),
                ("code", models.CharField()),
                ("subject", models.CharField()),
                ("params", models.JSONField()),
                ("day", models.BigIntegerField()),
                ("t", models.FloatField()),
                ("end_tick", models.BigIntegerField(null=True)),
                ("undone", models.BooleanField(default=False)),
                (
                    "stint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alarms",
                        to="maintenance.stint",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alarms",
                        to="maintenance.workorder",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LogEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "step",
                    models.CharField(
                        choices=[
                            ("note", "note"),
                            ("handover", "handover"),
                            ("takeover", "takeover"),
                            ("stock", "stock"),
                            ("plan", "plan changed"),
                            ("opened", "opened"),
                            ("assigned", "assigned"),
                            ("started", "started"),
                            ("repaired", "repaired"),
                            ("closed", "closed"),
                            ("cancelled", "cancelled"),
                            ("reopened", "reopened"),
                            ("alarm", "alarm"),
                            ("alarm_ended", "alarm ended"),
                            ("rewound", "twin rewound"),
                            ("train_out", "train taken out"),
                            ("train_back", "train given back"),
                        ],
                        verbose_name="step",
                    ),
                ),
                ("remark", models.TextField(blank=True, verbose_name="text")),
                ("details", models.JSONField(default=dict, verbose_name="details")),
                ("at_s", models.FloatField(editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "books",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="entries",
                        to="maintenance.books",
                        verbose_name="twin",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="maintenance.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "log entry",
                "verbose_name_plural": "shift log",
            },
        ),
        migrations.CreateModel(
            name="Countdown",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("asset", models.CharField()),
                ("from_run_s", models.FloatField()),
                ("from_cycles", models.BigIntegerField()),
                ("put_off_until_run_s", models.FloatField(default=0)),
                ("done_s", models.FloatField(null=True)),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="countdowns",
                        to="maintenance.inspectionplan",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plan", "asset"), name="countdown_of")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="spare",
            constraint=models.UniqueConstraint(fields=("books", "code"), name="spare_code"),
        ),
        migrations.AddConstraint(
            model_name="spare",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gte", 0)), name="spare_in_stock"
            ),
        ),
        migrations.AddConstraint(
            model_name="faultrecord",
            constraint=models.UniqueConstraint(
                fields=("stint", "command", "fault"), name="fault_of_stint"
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["books", "state"], name="order_state"),
        ),
        migrations.AddIndex(
            model_name="orderalarm",
            index=models.Index(
                condition=models.Q(("end_tick", None)), fields=["stint"], name="alarm_lasts"
            ),
        ),
    ]
