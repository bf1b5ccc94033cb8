import django.db.models.deletion
from django.db import migrations, models

import backend.core.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lines", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Train",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.BigIntegerField(blank=True, null=True, verbose_name="order")),
                ("key", models.CharField(verbose_name="id")),
                ("vehicle", models.CharField(verbose_name="vehicle type")),
                ("berth", models.CharField(verbose_name="home berth")),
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
                "verbose_name": "train",
                "verbose_name_plural": "trains",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "trains",
            },
        ),
        migrations.CreateModel(
            name="Vehicle",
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
                ("cars", models.BigIntegerField(verbose_name="cars")),
                ("length_m", models.FloatField(verbose_name="length (m)")),
                ("width_m", models.FloatField(verbose_name="width (m)")),
                ("height_m", models.FloatField(verbose_name="height (m)")),
                ("mass_t", models.FloatField(verbose_name="empty mass (t)")),
                ("payload_t", models.FloatField(verbose_name="full load (t)")),
                ("capacity", models.BigIntegerField(verbose_name="passengers at full load")),
                ("rotating_mass_factor", models.FloatField(verbose_name="rotating mass factor")),
                ("max_speed_kmh", models.FloatField(verbose_name="top speed (km/h)")),
                (
                    "traction_kmh_n",
                    backend.core.columns.NestedField(
                        help_text="JSON: [[0, 40000], [120, 9000]]",
                        verbose_name="traction (km/h, N)",
                    ),
                ),
                (
                    "resistance_n",
                    backend.core.columns.NestedField(
                        help_text="JSON: [300, 9, 4]", verbose_name="resistance A + Bv + Cv² (N)"
                    ),
                ),
                (
                    "max_acceleration_mps2",
                    models.FloatField(verbose_name="top acceleration (m/s²)"),
                ),
                ("service_brake_mps2", models.FloatField(verbose_name="service brake (m/s²)")),
                ("emergency_brake_mps2", models.FloatField(verbose_name="emergency brake (m/s²)")),
                ("brake_delay_s", models.FloatField(verbose_name="brake delay (s)")),
                ("brake_build_up_s", models.FloatField(verbose_name="brake build-up (s)")),
                ("traction_cut_off_s", models.FloatField(verbose_name="traction cut-off (s)")),
                ("emergency_build_up_s", models.FloatField(verbose_name="emergency build-up (s)")),
                ("brake_noise", models.FloatField(verbose_name="brake noise (share)")),
                ("odometry_noise", models.FloatField(verbose_name="odometry noise (share)")),
                ("traction_efficiency", models.FloatField(verbose_name="traction efficiency")),
                (
                    "regeneration_efficiency",
                    models.FloatField(verbose_name="regeneration efficiency"),
                ),
                ("levitation_kw_per_t", models.FloatField(verbose_name="levitation (kW/t)")),
                ("auxiliary_kw", models.FloatField(verbose_name="auxiliaries (kW)")),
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
                "verbose_name": "vehicle type",
                "verbose_name_plural": "vehicle types",
                "ordering": ("position", "pk"),
                "abstract": False,
                "default_related_name": "vehicles",
            },
        ),
    ]
