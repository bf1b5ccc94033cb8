"""One service day beside SUMO: `.venv/bin/python tests/benchmarks/day.py`.

Both run the same timetable on 12 stations 2 km apart, from 06:00 to 24:00 at a headway of 180 s,
under moving block with a step of 0.2 s, and write their stops. Each is timed as a whole process.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree as xml

from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable

STATIONS, SPACING_M, PLATFORM_M = 12, 2000, 100
BEAMTWIN = [sys.executable, "-m", "backend.cli"]


def measure(command, env=None):
    """Wall seconds and peak megabytes."""
    started = time.perf_counter()
    process = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def beamtwin_day(folder):
    rows = "".join(f"S{i},Station {i},{i * SPACING_M / 1000}\n" for i in range(STATIONS))
    stations, line, trips = (folder / name for name in ("stations.csv", "line.toml", "trips.csv"))
    stations.write_text("id,name,km\n" + rows)
    measure([*BEAMTWIN, "line", "new", stations, "--out", line])
    period = ["--from", "06:00", "--until", "24:00", "--headway", "180"]
    measure([*BEAMTWIN, "timetable", "new", "--line", line, *period, "--out", trips])
    return [*BEAMTWIN, "simulate", "--line", line, "--timetable", trips, "--out", folder / "out"]


def add(parent, tag, **attributes):
    return xml.SubElement(parent, tag, {key.rstrip("_"): str(v) for key, v in attributes.items()})


def sumo_day(folder, binaries):
    """Two one-way tracks, with a signal after each platform."""
    line = read_line(folder / "line.toml")
    vehicle = line.vehicles[0]
    nodes, edges, routes = xml.Element("nodes"), xml.Element("edges"), xml.Element("routes")
    speed_mps = vehicle.max_speed_kmh / 3.6
    add(
        routes,
        "vType",
        id="unit",
        vClass="rail_urban",
        carFollowModel="Rail",
        trainType="custom",
        length=vehicle.length_m,
        maxSpeed=speed_mps,
        decel=vehicle.service_brake_mps2,
        mass=1000 * (vehicle.mass_t + vehicle.payload_t / 2),
        massFactor=vehicle.rotating_mass_factor,
        speedTable=" ".join(str(kmh / 3.6) for kmh, _ in vehicle.traction_kmh_n),
        tractionTable=" ".join(str(force_n / 1000) for _, force_n in vehicle.traction_kmh_n),
        resistanceTable=" ".join(
            str(sum(c * (kmh / 3.6) ** i for i, c in enumerate(vehicle.resistance_n)) / 1000)
            for kmh, _ in vehicle.traction_kmh_n
        ),
    )
    for track, north_m in (("up", 0), ("down", 50)):
        for i, east_m in enumerate([-PLATFORM_M, *range(0, STATIONS * SPACING_M, SPACING_M)]):
            kind = "rail_signal" if 0 < i < STATIONS else "dead_end"
            add(nodes, "node", id=f"{track}-n{i}", x=east_m, y=north_m, type=kind)
        for i in range(STATIONS):
            ends = {"from_": f"{track}-n{i}", "to": f"{track}-n{i + 1}"}
            add(edges, "edge", id=f"{track}{i}", speed=speed_mps, allow="rail_urban", **ends)
        add(routes, "route", id=track, edges=" ".join(f"{track}{i}" for i in range(STATIONS)))
    for trip in read_timetable(folder / "trips.csv", line).trips:
        track = "up" if trip.calls[0].station == "S0" else "down"
        depart = trip.calls[0].departure_s - 30
        train = add(routes, "vehicle", id=trip.id, type="unit", route=track, depart=depart)
        for i, call in enumerate(trip.calls):
            until = call.departure_s or call.arrival_s
            add(train, "stop", lane=f"{track}{i}_0", endPos=-15, duration=15, until=until)
    for name, root in (("nodes", nodes), ("edges", edges), ("routes", routes)):
        xml.ElementTree(root).write(folder / f"{name}.xml")
    network = folder / "net.xml"
    plain = ["-n", folder / "nodes.xml", "-e", folder / "edges.xml"]
    measure([binaries / "netconvert", *plain, "-o", network])
    return [
        *(binaries / "sumo", "-n", network, "-r", folder / "routes.xml", "--begin", "21000"),
        *("--step-length", "0.2", "--railsignal-moving-block", "--no-step-log"),
        *(
            "--stop-output",
            folder / "sumo-stops.xml",
            "--tripinfo-output",
            folder / "sumo-trips.xml",
        ),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    try:
        import sumo
    except ImportError:
        sys.exit("This benchmark needs SUMO: .venv/bin/pip install eclipse-sumo")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = beamtwin_day(folder)
        theirs = sumo_day(folder, Path(sumo.SUMO_HOME, "bin"))
        env = os.environ | {"BEAMTWIN_CACHE_DIR": str(folder / "cache")}
        cold_s, cold_mb = measure(ours, env)
        pairs = [(measure(ours, env), measure(theirs)) for _ in range(runs)]
        summary = json.loads((folder / "out" / "summary.json").read_text())
        sumo_trips = len(xml.parse(folder / "sumo-trips.xml").findall("tripinfo"))
    ours_s, theirs_s = (statistics.median(pair[side][0] for pair in pairs) for side in (0, 1))
    ours_mb, theirs_mb = (max(pair[side][1] for pair in pairs) for side in (0, 1))
    print(json.dumps(summary))
    print(f"Beamtwin {ours_s:6.1f} s {ours_mb:5.0f} MB  {summary['trips_completed']} trips")
    print(f"SUMO     {theirs_s:6.1f} s {theirs_mb:5.0f} MB  {sumo_trips} trips")
    print(f"Ratio    {ours_s / theirs_s:6.2f}, the median of {runs} runs each")
    print(f"Cold     {cold_s:6.1f} s {cold_mb:5.0f} MB  of which {cold_s - ours_s:.1f} s compiling")


if __name__ == "__main__":
    main()
