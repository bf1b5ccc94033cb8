from math import log

import numpy as np
import pytest

from tests.support.twins import OUT, start
from twin.kernel.noise import exponential


def test_a_row_is_the_kernels_own_memory():
    atlas = start(OUT).atlas
    for name, rows in atlas.rows._asdict().items():
        table = getattr(atlas.world, name)
        row, record = (rows[-1][-1], table[-1, -1]) if table.ndim > 1 else (rows[-1], table[-1])
        fields = [field for field in table.dtype.names if not table.dtype[field].shape]
        for number, field in enumerate(fields):
            setattr(row, field, number)
        assert [record[field] for field in fields] == [
            table.dtype[field].type(number) for number, field in enumerate(fields)
        ]


def test_a_misspelt_field_is_an_error():
    with pytest.raises(AttributeError):
        start(OUT).atlas.rows.onboard[0].sped_mps = 1.0


def test_waits_are_exponential():
    chances = np.linspace(0, 0.9999, 20_001)

    assert max(abs(exponential(chance) + log(1 - chance)) for chance in chances) < 3e-4
