import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("history", "0002_initial"),
        ("live", "0002_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="NetworkSample",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.BigIntegerField()),
                ("t", models.FloatField()),
                ("params", models.JSONField()),
                ("recorded_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, to="live.run"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["run", "day", "t"], name="network_sample_since")],
            },
        ),
    ]
