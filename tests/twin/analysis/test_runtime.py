import json

import pytest
from msgspec.structs import replace
from typer.testing import CliRunner

from backend.cli.main import build_app
from tests.support.lines import SHARED_DATA, needs_shared_data
from twin.analysis.runtime import minimum_runtime
from twin.errors import InputError
from twin.formats.running_path import parse_path
from twin.line.vehicle import Vehicle

# 0.5 m/s² up to 20 m/s, and 1 m/s² down, with no losses.
IDEAL = Vehicle(
    name="ideal",
    length_m=100,
    mass_t=100,
    payload_t=100,
    max_speed_kmh=72,
    traction_kmh_n=((0, 50_000), (72, 50_000)),
    resistance_n=(0, 0, 0),
    traction_efficiency=1,
    regeneration_efficiency=0,
)
LEVEL = [(0, 100, 0), (2000, 100, 0)]
KINETIC_KWH = 0.5 * 100_000 * 20**2 / 3.6e6


def test_a_level_run_matches_the_closed_form():
    result = minimum_runtime(IDEAL, LEVEL)

    assert result.running_time_s == pytest.approx(40 + 1400 / 20 + 20, abs=0.01)
    assert result.energy_kwh == pytest.approx(KINETIC_KWH, abs=0.001)
    assert minimum_runtime(IDEAL, LEVEL, load=1).running_time_s == pytest.approx(150, abs=0.01)


def test_the_drive_holds_the_rated_acceleration():
    gentle = replace(IDEAL, max_acceleration_mps2=0.25)

    assert minimum_runtime(gentle, LEVEL).running_time_s == pytest.approx(150, abs=0.01)


def test_a_higher_limit_waits_for_the_rear():
    result = minimum_runtime(IDEAL, [(0, 36, 0), (500, 72, 0), (2000, 72, 0)])

    assert result.running_time_s == pytest.approx(20 + 500 / 10 + 20 + 900 / 20 + 20, abs=0.01)


def test_energy_counts_height_losses_regeneration_and_levitation():
    lossy = replace(
        IDEAL, traction_efficiency=0.8, regeneration_efficiency=0.5, levitation_kw_per_t=1
    )
    height_kwh = 100_000 * 9.80665 * 5 / 3.6e6

    result = minimum_runtime(lossy, [(0, 72, 0), (600, 72, 10), (1100, 72, 0), (2000, 72, 0)])

    expected = (KINETIC_KWH + height_kwh) / 0.8 - KINETIC_KWH / 2 + 100 * 130 / 3600
    assert result.energy_kwh == pytest.approx(expected, abs=0.002)
    # Alone, it reuses 100 kW of the 50 kW x its speed that it regenerates, and all below 2 m/s.
    reused_kwh = (100 * 18 + 100) / 3600
    alone_kwh = expected + KINETIC_KWH / 2 - reused_kwh
    assert result.energy_alone_kwh == pytest.approx(alone_kwh, abs=0.003)


def test_a_stall_is_reported_with_its_place():
    with pytest.raises(InputError, match=r"path, at \d+ m: the vehicle stalls"):
        minimum_runtime(IDEAL, [(0, 72, 0), (500, 72, 100), (5000, 72, 0)])


def test_a_path_reports_every_problem():
    with pytest.raises(InputError) as caught:
        parse_path(b"position_m;limit_kmh;gradient_permille\n0;0;x\n0;40;1,5\n1,000;40;0\n2000;;")

    assert [(p.row, p.column) for p in caught.value.problems] == [
        *((2, "limit_kmh"), (2, "gradient_permille"), (3, "position_m"), (4, "position_m"))
    ]


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "reference_s"),
    [("const", 391.6), ("slope", 395.5), ("speed", 523.3), ("realworld", 3437.5)],
)
def test_the_command_is_within_one_percent_of_trainruns(name, reference_s):
    folder = SHARED_DATA / "running-times"
    options = ["--vehicle", f"{folder}/regional.toml", "--path", f"{folder}/{name}.csv"]

    printed = json.loads(CliRunner().invoke(build_app(["runtime"]), ["runtime", *options]).stdout)

    assert printed["running_time_s"] == pytest.approx(reference_s, rel=0.01)
    assert printed["energy_kwh"] > 0
