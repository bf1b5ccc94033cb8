"""A seeded sample of damaged files. tests/benchmarks/fuzz.py tries many more."""

import pytest

from tests.support.fuzz.readers import READERS, fuzz, is_accepted
from twin.errors import InputError

SLOW = "line", "xlsx", "gtfs line", "incident"


@pytest.mark.parametrize("reader", READERS)
def test_a_damaged_file_is_used_or_refused_with_place_and_cause(db, reader):
    files, count = [], 3 if reader in SLOW else 6
    fuzz(reader, count, 1, files.append)

    outcomes = [is_accepted(reader, file) for file in files]  # raises on anything else

    assert len(outcomes) == count


@pytest.mark.parametrize("reader", ["line", "scenario", "drill"])
@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("format = 0x" + "f" * 5000, r"too large a number \(format\)"),
        ("[[step]]\nafter = 0x" + "f" * 5000, r"too large a number \(step.1.after\)"),
        ("\nformat" + ".a" * 3000 + " = 1", r"nested too deeply \(line 2\)"),
        ("[site" + ' . "a"' * 3000 + "]", r"nested too deeply \(line 1\)"),
        ("format = " + ("{a" + ".a" * 90 + " = ") * 30 + "1" + "}" * 30, "nested too deeply"),
        ('name = "\\u0000"', r"NUL character \(name\)"),
    ],
    ids=["version", "number", "key", "table", "keys in tables", "NUL"],
)
def test_toml_that_could_not_even_be_quoted_is_refused(reader, text, problem):
    with pytest.raises(InputError, match=problem):
        READERS[reader].use(text.encode())
