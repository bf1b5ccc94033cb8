import json

import msgspec
import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from msgspec.structs import replace

from backend.core import rows
from backend.lines import store
from backend.lines.models import Line, Part
from tests.support.admin import edit
from twin.errors import InputError
from twin.formats.linefile import dump_line, parse_line
from twin.line import model


def upload(line):
    return {"file": SimpleUploadedFile("line.toml", dump_line(line).encode())}


def test_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run")


def test_rows_give_back_the_line_exactly_and_in_order(db, demo_line):
    first, *others = demo_line.segments
    point = (-0.0, 0.1 + 0.2, 1e-300)
    odd = replace(first, points=(point, *first.points[1:]))
    line = replace(demo_line, segments=(*others, odd), balises=demo_line.balises[::-1])

    row = store.import_line(line).line

    assert rows.to_struct(row, model.Line) == line
    assert store.export_line(row) == dump_line(line)


def test_reading_a_line_takes_one_query_a_table(stored_line, django_assert_num_queries):
    tables = [each for each in admin.site._registry if issubclass(each, Part)]
    with django_assert_num_queries(1 + len(tables)):
        store.export_line(stored_line)


def test_a_file_round_trips_through_the_api(program, demo_line):
    planner = program("planner")

    stored = planner.post("/api/v1/lines", upload(demo_line))
    exported = planner.get(f"/api/v1/lines/{demo_line.id}/file")

    assert stored.status_code == 201
    assert planner.get("/api/v1/lines").json() == [stored.json()]
    assert exported.text == dump_line(demo_line)


def test_only_a_changed_file_makes_a_revision_and_the_old_one_stays(program, demo_line):
    planner = program("planner")
    files = [demo_line, demo_line, replace(demo_line, name="Renamed")]

    numbers = [planner.post("/api/v1/lines", upload(each)).json()["revision"] for each in files]

    assert numbers == [1, 1, 2]
    assert planner.get(f"/api/v1/lines/{demo_line.id}/file?revision=1").text == dump_line(demo_line)
    assert planner.get(f"/api/v1/lines/{demo_line.id}/file?revision=3").status_code == 404


def test_a_broken_file_names_its_fault_and_changes_nothing(program, stored_line, demo_line):
    stray = replace(demo_line.balises[0], segment="nowhere")
    broken = replace(demo_line, balises=(stray, *demo_line.balises[1:]))

    answer = program("planner").post("/api/v1/lines", upload(broken))

    assert (answer.status_code, answer["Content-Type"]) == (422, "application/problem+json")
    assert stray.id in answer.json()["problems"][0]["place"]
    assert store.export_line(stored_line) == dump_line(demo_line)


def test_text_that_the_database_cannot_hold_is_refused_whole(stored_line, demo_line):
    station = replace(demo_line.stations[0], name="a\0b")

    with pytest.raises(InputError, match=f"station '{station.id}'"):
        store.import_line(replace(demo_line, stations=(station, *demo_line.stations[1:])))

    assert store.export_line(stored_line) == dump_line(demo_line)


def test_a_dispatcher_may_not_import(program, demo_line):
    assert program("dispatcher").post("/api/v1/lines", upload(demo_line)).status_code == 403
    assert not Line.objects.exists()


def test_a_file_round_trips_through_the_admin(signed_in, demo_line):
    planner = signed_in("planner")
    line = replace(demo_line, name='<script>alert("x")</script>')

    page = planner.post("/admin/lines/line/import/", upload(line), follow=True)
    exported = planner.get(f"/admin/lines/line/{Line.objects.get().pk}/export/")

    assert "&lt;script&gt;" in page.text
    assert "<script>alert" not in page.text
    assert exported.text == dump_line(line)


def test_the_admin_explains_a_file_that_is_no_line(signed_in):
    file = SimpleUploadedFile("line.toml", b"format = 1\nid = ")
    page = signed_in("admin").post("/admin/lines/line/import/", {"file": file})
    assert "Nothing was imported" in page.text
    assert "not valid TOML" in page.text


def test_a_sound_edit_makes_a_revision(signed_in, stored_line, demo_line):
    edit(signed_in("planner"), stored_line.vehicles.first(), capacity=321)

    new, old = (parse_line(each.text.encode()) for each in stored_line.revisions.all())
    assert new.vehicles[0] == replace(demo_line.vehicles[0], capacity=321)
    assert old == demo_line


def test_an_unsound_edit_is_kept_but_makes_no_revision(signed_in, stored_line, demo_line):
    page = edit(signed_in("planner"), stored_line.signals.first(), segment="nowhere")

    assert "no new revision" in page.text
    assert stored_line.signals.first().segment == "nowhere"
    assert stored_line.revisions.count() == 1

    store.import_line(demo_line)
    assert "nowhere" in stored_line.drafts.get().text


def test_deleting_a_part_is_checked_too(signed_in, stored_line):
    url = f"/admin/lines/segment/{stored_line.segments.first().pk}/delete/"
    page = signed_in("planner").post(url, {"post": "yes"}, follow=True)
    assert "no new revision" in page.text
    assert stored_line.revisions.count() == 1


def test_nested_values_are_checked_in_the_form(signed_in, stored_line, demo_line):
    page = edit(signed_in("planner"), stored_line.segments.first(), points="[[1, 2]]")

    assert list(page.context["adminform"].form.errors) == ["points"]
    kept = json.loads(stored_line.segments.first().points)
    assert kept == json.loads(msgspec.json.encode(demo_line.segments[0].points))


def test_a_revision_cannot_be_changed(stored_line):
    with pytest.raises(TypeError):
        stored_line.revisions.get().save()


def test_the_radio_rows_are_edited_in_the_admin_and_checked(signed_in, stored_line):
    planner = signed_in("planner")
    for rows_name, change in {
        "networks": {"frequency_ghz": 4.9},
        "user_planes": {"delay_s": 0.004},
        "gateways": {"delay_s": 0.006},
        "backhauls": {"delay_s": 0.007},
        "sites": {"mast_m": 30},
        "cells": {"power_dbm": 24},
    }.items():
        edit(planner, getattr(stored_line, rows_name).first(), **change)
        newest = store.pinned_line(store.newest_revision_id(stored_line))
        ((name, value),) = change.items()
        assert getattr(getattr(newest, rows_name)[0], name) == value

    page = edit(planner, stored_line.cells.first(), backhaul="nowhere")
    assert "gets no new revision" in page.text
    assert "nowhere" in page.text
    assert stored_line.revisions.count() == 7
