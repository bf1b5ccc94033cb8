"""Reading a drill file, and writing a form's changes into one."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.drill_files import SMALL, small_drill
from twin.errors import InputError
from twin.formats.drill import parse_drill, rewrite_drill, shipped_drills
from twin.formats.toml_rewrite import as_json


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("limit = 60", "limit = 0", "file: limit: must be a whole number from 1 to 14400, not 0"),
        ("limit = 60", "limit = nan", "file: limit: must be a whole number"),
        ("limit = 60", "", "file: limit: is needed"),
        ("limit = 60", "limit = 60\npasmark = 1", "did you mean pass_mark?"),
        ("limit = 60", "limit = 60\nformat = 2", "format: version 2 is from a newer Beamtwin"),
        ("limit = 60", "limit = ", "line 4, column 9: not valid TOML"),
        ("limit = 60", "a." * 30 + "a = 1", "file: is nested too deeply"),
        ("limit = 60", "limit = 99999999999999999999", "file: holds too large a number"),
        ("Watch", "\\u0000", "file: holds a NUL character"),
        ("Watch", "x" * 100_000, "file: is larger than 100 kB"),
        ('"station_operator"', '"admin"', "file: roles: 'admin' is no trainee's role"),
        ('"platform.skip"', '"platform.skipp"', "allowed 1: do: there is no command of the kind"),
        ("{platform} is", "{platfrom} is", "step 2: caption: nothing is named platfrom"),
        ('"platform.hold == none"', '"true"\ncue = "alarm"', "step 4: cue: the name 'alarm' is"),
        ('id = "tell"', 'id = "tell"\ncolour = 1', "required 2: colour: there is no such field"),
        ('id = "release"', 'id = "alarm"', "required 3: id: the name 'alarm' is already in use"),
        ('cue = "alarm"\nwithin', 'cue = "alarn"\nwithin', "required 1: cue: 'alarn' is no cue"),
        ('after = "tell"', 'after = "release"', "required 3: after: 'release' is no required"),
        ('roles = ["dispatcher"]', 'roles = ["dispatcher", "maintainer"]', "is no role of this"),
        ('["passenger_dispatcher"]', '["depot"]', "required 2: roles: 'depot' is no trainee's"),
        ('"passengers.announce", train = "$none"', '"train.wake"', "none of its roles may give"),
        ('"platform.dwell"', '"fault.power"', "required 1: do: only the instructor may give"),
        ('"doors"]', '"door"]', "forbidden 1: do.what: cannot be 'door'; did you mean doors?"),
        ('["gap", "doors"]', "[]", "forbidden 1: do.what: is an empty list"),
        ('before = "hold"', 'before = "held"', "forbidden 2: before: 'held' is no cue or required"),
        ('when = "platform.gap', 'when = "platform.gab', "forbidden 1: when: platform has no"),
        ('id = "correct"', 'id = "nothing"', "response 1: id: the name 'nothing' is already"),
        ('id = "correct"', 'id = "a"\nadds_to = "a"', "response 1: adds_to: 'a' is no response"),
        (', text = "Wait"', "", "response 1, act 2: do: passengers.announce needs text"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_reported_once_with_its_place_and_in_both_languages(old, new, problem):
    with pytest.raises(InputError) as raised:
        small_drill((old, new))

    (found,) = raised.value.problems
    assert problem in str(found)
    assert not found.cause_zh.isascii()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_file_reads_the_same_as_windows_saves_it(encoding):
    path, drill = next(iter(shipped_drills().items()))

    assert parse_drill(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding)) == drill


def document_of(text):
    return as_json(tomllib.loads(text))


def test_a_change_touches_only_its_own_line():
    text = SMALL.replace("limit = 60", "limit = 60  # a minute\nbegins = 07:10:00")
    document = document_of(text)
    document["limit"] = 90
    document["required"][0]["do"][1]["seconds"] = 30

    changed = set(rewrite_drill(text, document).splitlines()) - set(text.splitlines())

    assert sorted(line[:24] for line in changed) == [
        'do = [{ kind = "platform',
        "limit = 90  # a minute",
    ]


def test_a_comment_moves_with_its_table_and_a_header_in_a_text_is_none():
    text = SMALL.replace('"Watch the platform."', '"""\n[[step]]\nWatch."""')
    document = document_of(text)
    first, second, *_ = document["step"]
    document["step"] = [second, {"after": 3}, first | {"after": 5}]

    rewritten = rewrite_drill(text, document)

    assert document_of(rewritten) == document
    assert '# It trips as the train comes in.\n[[step]]\ncue = "alarm"\nafter = 5' in rewritten


VALUES = st.recursive(
    st.booleans() | st.integers(-9, 9) | st.text("a\"'\\\n#=[中", max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("a b"), inner),
    max_leaves=3,
)


def places(value):
    """Each table or list in a document, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.data())
def test_whatever_the_form_changes_the_text_then_says_and_its_comment_stays(data):
    text = "# Mine\n\n" + SMALL
    document = document_of(text)
    found = list(places(document))
    parent, key = found[data.draw(st.integers(0, len(found) - 1))]
    if data.draw(st.booleans()):
        parent[key] = data.draw(VALUES)
    else:
        del parent[key]

    rewritten = rewrite_drill(text, document)

    assert document_of(rewritten) == document
    assert "# Mine" in rewritten
