import pytest

from twin.errors import InputError
from twin.formats.stations import parse_stations
from twin.line.model import Station


def test_optional_columns_decimal_commas_and_kilometre_posts():
    text = """ID;Name;KM;Latitude;Longitude;dwell_s
01;"St ""A""; East";0,5;39,9;116,1;45
02;乙;K1+297
"""

    assert parse_stations(text.encode()) == (
        Station(id="01", name='St "A"; East', km=0.5, lat=39.9, lon=116.1, dwell_s=45),
        Station(id="02", name="乙", km=1.297),
    )


def test_every_problem_is_reported_with_its_row_and_column():
    with pytest.raises(InputError) as caught:
        parse_stations(b"id,name,km\nA,Ash,0\nA,,nan\nC,Cedar,\n")

    assert str(caught.value).splitlines() == [
        "row 3, column name: is empty",
        "row 3, column id: A is already the id in row 2",
        "row 3, column km: 'nan' is not a number",
        "row 4, column km: is empty",
    ]
