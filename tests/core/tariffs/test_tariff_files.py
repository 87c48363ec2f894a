"""A tariff's stored form, and joining a household's terms with a grid company's."""

import json
from datetime import date, datetime, time

import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.tariffs import (
    Fee,
    PeakRule,
    Tariff,
    Version,
    read_tariff,
    tariff_from_dict,
    tariff_to_dict,
)

DAYS = {"weekdays": ["mon", "tue", "wed", "thu", "fri"], "holidays_as_sundays": True}


def one(**terms):
    return {"versions": [terms]}


def test_a_tariff_survives_its_file(tmp_path):
    first = {"fees": [{"price": 0.4, "start": "6", "end": "24:00", **DAYS}]}
    later = {"valid_from": "2027-01-01", "peaks": [{"steps": [[0, 150], [2, 250]], "count": 3}]}
    tariff = tariff_from_dict({"country": "NO", "versions": [first, later]})
    assert (tariff.versions[0].fees[0].start, tariff.versions[0].fees[0].end) == (time(6), time(0))
    path = tmp_path / "tariff.json"
    for content in (
        tariff_to_dict(tariff),
        {"data": {"sources": {"tariff": tariff_to_dict(tariff)}}},
    ):
        path.write_text(json.dumps(content), encoding="utf-16")
        assert read_tariff(path) == tariff
    path.write_text(json.dumps(one(fees=[{"price": 0.05}, {"price": 0.45}])))
    with pytest.raises(BadInputError, match=r"fees\[1\]: never counts"):
        read_tariff(path)
    path.write_text('{"data": {"sources": {}}}')
    with pytest.raises(BadInputError, match="holds no tariff"):
        read_tariff(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"versions": []}, "versions: their number must be from 1"),
        ({"country": "Norway"}, "country: must be two capital letters"),
        ({"currency": "kr"}, "currency: must be three capital letters"),
        ({"versions": [{}, {}]}, r"versions\[1\].valid_from: must be later"),
        (one(valid_from="1 January"), "valid_from: must be a date such as"),
        (one(fees=[{"price": 1, "start": "25:00"}]), "start: must be a time of day"),
        (one(fees=[{"price": 1, "start": "06:00+01:00"}]), "start: must be a time of day"),
        (one(fees=[{"price": float("nan")}]), "price: must be a number"),
        (one(fees=[{"price": 1e300}]), "price: must be from -10000 to 10000"),
        (one(support={"threshold": 0.77, "share": 90}), "share: must be from 0 to 1"),
        (one(peaks=[{"mean_minutes": 7}]), "must be 15, 30 or 60"),
        (one(peaks=[{"steps": [[2, 1]]}]), "the first must be from 0 kW"),
        (one(peaks=[{"steps": [[0, 2], [2, 1]]}]), "cost no less"),
        (one(peaks=[{"steps": [[0, 2]], "price_per_kw": 1}]), "cannot be combined"),
        (one(peaks=[{"weights": [{"weight": 50}]}]), "weight: must be from 0 to 10"),
        (one(vat=25), "unknown key"),
    ],
)
def test_a_bad_tariff_is_refused_with_its_cause(data, message):
    with pytest.raises(BadInputError, match=message):
        tariff_from_dict(data)


def test_each_part_of_a_joined_tariff_changes_on_its_own_day():
    own = (
        Version(fees=(Fee(price=1),)),
        Version(valid_from=date(2027, 2, 1), fees=(Fee(price=2),)),
    )
    theirs = (
        Version(valid_from=date(2026, 7, 1), fees=(Fee(price=10),), peaks=(PeakRule(count=3),)),
        Version(valid_from=date(2027, 1, 1), fees=(Fee(price=20, spot_share=0.05),)),
    )
    joined = Tariff(versions=own).with_grid(Tariff(versions=theirs))
    days = ("2026-06-01", "2026-12-31T23:59", "2027-01-01", "2027-02-01")
    fees = [sum(joined.fees(datetime.fromisoformat(day), spot=2).values()) for day in days]
    assert fees == pytest.approx([11, 11, 21.1, 22.1])
    assert joined.peak_rules(date(2026, 12, 31)) == (PeakRule(count=3),)


def test_a_grid_companys_own_holidays_count_in_the_years_they_cover():
    fee = Fee(price=1, weekdays=("mon", "tue", "wed", "thu", "fri"), holidays_as_sundays=True)
    versions = (Version(fees=(fee,), holidays=(date(2026, 12, 23),)),)
    days = ("2026-12-23", "2026-12-25", "2027-01-01")

    def charged(country):
        tariff = Tariff(versions=versions, country=country)
        return [bool(tariff.fees(datetime.fromisoformat(day))) for day in days]

    assert charged("SE") == [False, True, False]
    assert charged(None) == charged("ZZ") == [False, True, True]
