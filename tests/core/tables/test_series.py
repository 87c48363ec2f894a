from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tables import sheet
from custom_components.wattwhen.core.tables.series import (
    read_base_load,
    read_co2,
    read_prices,
    read_solar,
)

CET = ZoneInfo("Europe/Stockholm")
HOUR = timedelta(hours=1)
# Three days around the autumn clock change, in EUR/MWh.
START = datetime(2025, 10, 24, 22, tzinfo=UTC)
PRICES = [round(37.13 * (hour % 31) - 12.5, 2) for hour in range(73)]


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return write


def export(heading, row, order=1):
    rows = []
    for hour, price in enumerate(PRICES):
        utc = START + hour * HOUR
        times = {"utc": utc, "a": utc.astimezone(CET), "b": (utc + HOUR).astimezone(CET)}
        grouped = f"{price:,.2f}"
        comma = grouped.replace(",", "\u00a0").replace(".", ",").replace("-", "−")
        numbers = {"p": price, "grouped": grouped, "comma": comma, "tenth": price / 10}
        rows.append(row.format(**times, **numbers, epoch=int(utc.timestamp())))
    return "\n".join([heading, *rows[::order]]) + "\n"


def assert_are_the_prices(series):
    assert (series.start, series.end) == (START, START + 73 * HOUR)
    assert series.per_slot(Slots(START, 60, 73)) == pytest.approx(np.array(PRICES) / 1000)


EXPORTS = {
    "plain": ("start_utc,price_eur_per_mwh", "{utc:%FT%TZ},{p}", None),
    "Nord Pool": (
        "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)",
        "{a:%d.%m.%Y %T};{b:%d.%m.%Y %T};{p};99",
        "se3",
    ),
    "Nord Pool's yearly table": (
        "Elspot Prices in EUR/MWh (CET)\nData was last updated 31-12-2025\n;Hours;SYS;SE3;FI",
        "{a:%d-%m-%Y};{a:%H}\u00a0-\u00a0{b:%H};1;{comma};2",
        "SE3",
    ),
    "ENTSO-E until 2024": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|SE3"',
        '"{a:%d.%m.%Y %H:%M} - {b:%d.%m.%Y %H:%M}","{p}","EUR"',
        "SE3",
    ),
    "ENTSO-E, saved again by a spreadsheet": (
        "MTU (CET/CEST);Day-ahead Price [EUR/MWh];Currency;BZN|SE3",
        "{a:%d.%m.%Y %H:%M} - {b:%d.%m.%Y %H:%M};{comma};EUR;",
        None,
    ),
    "ENTSO-E": (
        (
            '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)",'
            '"Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"'
        ),
        (
            '"{a:%d/%m/%Y %T (%Z)} - {b:%d/%m/%Y %T (%Z)}","BZN|AT","Sequence 1","{p}","",""\n'
            '"{a:%d/%m/%Y %T} - {b:%d/%m/%Y %T}","BZN|AT","Sequence 2","7","",""'
        ),
        "Sequence 1",
    ),
    "Energinet": (
        "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR",
        "{utc:%F %H:%M};{a:%F %H:%M};DK1;9,1;{comma}\n{utc:%F %H:%M};{a:%F %H:%M};DK2;9,1;5",
        "DK1, EUR",
    ),
    "American": ("Time (CET),Price ($/MWh)", '{a:%-m/%-d/%y %-I:%M %p},"${grouped}"', None),
    "named months": ("Time (CET)\tEUR/MWh", "{a:%b %-d, %Y %H:%M}\t{p}", None),
    "day and named month": ("Time (CET)|EUR/MWh", "{a:%d-%b-%Y %H.%M}|{p}", None),
    "öre": ("Datum;Tid (CET);Spotpris (öre/kWh)", "{a:%F};{a:%H:%M}-{b:%H:%M};{tenth}", None),
    "offsets": ("price per MWh, end, start", "{p}, {b:%FT%T%z}, {a:%FT%T%z}", None),
    "fixed offset": ("time (UTC+0),EUR/MWh", "{utc:%F %T},{p}", None),
    "epoch": ("time,EUR/MWh", "{epoch}000,{p}", None),
    "units row": (
        "sep=;\nExported;2025-11-01\n\ntime;price\nUTC;EUR/MWh",
        "{utc:%F %T};{p};",
        None,
    ),
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", EXPORTS)
def test_exports_give_the_same_prices(file, name, order):
    heading, row, column = EXPORTS[name]
    assert_are_the_prices(read_prices(file(export(heading, row, order)), column=column))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n \n;;\n"])
def test_encodings_and_line_ends(file, encoding, line_end):
    text = export(*EXPORTS["öre"][:2]) + "Summa;;1234\n"
    assert_are_the_prices(read_prices(file(text.replace("\n", line_end), encoding)))


def test_options_supply_what_the_file_does_not_say(file):
    path = file(export("", "{a:%F %T},{p}"))
    with pytest.raises(BadInputError, match="--price-unit"):
        read_prices(path)
    with pytest.raises(BadInputError, match="--time-zone"):
        read_prices(path, unit="MWh")
    assert_are_the_prices(read_prices(path, unit="MWh", zone=CET))


@pytest.mark.parametrize(
    ("money", "price"),
    [("Rp.", 0.25), ("gr", 0.25), ("senti", 0.25), ("CHF", 25), ("zł", 25), ("€", 25)],
)
def test_hundredths_are_told_from_whole_money(file, money, price):
    assert read_prices(file(hours(f"Price ({money}/kWh)", 25, 25))).values[0] == price


def test_money_that_is_not_known_is_not_guessed(file):
    with pytest.raises(BadInputError, match="--price-unit"):
        read_prices(file(hours("Cena (haléř/kWh)", 25, 25)))


def test_the_currency_is_read(file):
    assert read_prices(file(export(*EXPORTS["plain"][:2]))).currency == "EUR"


@pytest.mark.parametrize(
    ("first", "second", "start"),
    [
        ("01/10/2025 23:00", "02/10/2025 00:00", "2025-10-01 23:00"),
        ("10/01/2025 23:00", "10/02/2025 00:00", "2025-10-01 23:00"),
        ("05/05/2025 10:00", "05/05/2025 11:00", "2025-05-05 10:00"),
        ("2025-10-01 23:00", "2025-10-01 24:00", "2025-10-01 23:00"),
        ("2025-10-01 23:00", "2025-10-02", "2025-10-01 23:00"),
        ("2025-10-01 13:00-14:00", "2025-10-01 14:00-15:00", "2025-10-01 13:00"),
        ("2025-10-01T04:00-05:00", "2025-10-01T05:00-05:00", "2025-10-01 09:00"),
        ("1759320000000000000", "1759323600000000", "2025-10-01 12:00"),
        ("1759320000", "1759323600.0", "2025-10-01 12:00"),
    ],
)
def test_spellings_of_times(file, first, second, start):
    series = read_prices(file(f"utc,EUR/kWh\n{first},1\n{second},2"))
    assert (f"{series.start:%F %H:%M}", series.end - series.start) == (start, 2 * HOUR)


def hours(heading, *cells, separator=";"):
    rows = (f"2025-01-01 {hour:02}:00Z{separator}{cell}" for hour, cell in enumerate(cells))
    return "\n".join([f"time{separator}{heading}", *rows])


@pytest.mark.parametrize(
    ("cells", "separator", "values"),
    [
        (["1.234", "0.5"], ";", [1.234, 0.5]),
        (["1.234", "0,5"], ";", [1234, 0.5]),
        (["1.234", "2"], ",", [1.234, 2]),
        (["1'234.5", "1e-2", "１２", "3 €"], ";", [1234.5, 0.01, 12, 3]),
        (["(12,5)", "3,5-", "-", "2"], ";", [-12.5, -3.5, 2]),
        (["1", "n/e", "#N/A", "2", "1e999", "-", "3"], ";", [1, 2, 3]),
    ],
)
def test_spellings_of_numbers(file, cells, separator, values):
    assert read_prices(file(hours("/kWh", *cells, separator=separator))).values.tolist() == values


def test_the_empty_row_for_the_hour_that_spring_skips(file):
    text = "MTU (CET/CEST),EUR/kWh\n29.03.2026 01:00,1\n29.03.2026 02:00,{}\n29.03.2026 03:00,2"
    series = read_prices(file(text.format("")))
    assert series.end - series.start == 2 * HOUR
    with pytest.raises(BadInputError, match=r"line 3: .* does not exist in Europe/Stockholm"):
        read_prices(file(text.format(5)))


def test_a_repeated_hour_of_quarters_sorted_by_the_wall_clock(file):
    rows = ["02:00,1", "02:00,5", "02:15,2", "02:15,6", "02:30,3", "02:30,7", "02:45,4", "02:45,8"]
    series = read_prices(file("CET,EUR/kWh\n" + "\n".join(f"2025-10-26 {row}" for row in rows)))
    assert series.values.tolist() == [1, 2, 3, 4, 5, 6, 7, 8]


def test_short_gaps_are_bridged_and_long_ones_unknown(file):
    series = read_prices(file(hours("/kWh", 1, "", 2, 3, "", "", "", "", 4, 5)))
    means = series.per_slot(Slots(series.start - HOUR, 60, 12))
    nan = float("nan")
    assert means == pytest.approx([nan, 1, 1, 2, 3, nan, nan, nan, nan, 4, 5, nan], nan_ok=True)


def test_hours_and_quarters_in_one_file_are_averaged_into_slots(file):
    rows = ["00:00Z,8", "01:00Z,1", "01:15Z,2", "01:30Z,3", "01:45Z,6", "01:45Z,6"]
    series = read_prices(file("t,/kWh\n" + "\n".join(f"2025-01-01 {row}" for row in rows)))
    assert series.per_slot(Slots(series.start, 30, 4)).tolist() == [8, 8, 1.5, 4.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (b"PK\x03\x04", "save its table as CSV"),
        ("time,EUR/MWh\n45931.25,3", "as dates, not as numbers"),
        ("x," * 600, "more than 500 columns"),
        ('"' + "x" * 200_000, "line 1: not CSV"),
        (hours("note", "a", "b"), "no column of prices"),
        (hours("/kWh", 1), "fewer than two rows"),
        (hours("/kWh", 1, "about 2"), "line 3: 'about 2' is not a number"),
        (hours("/kWh", 1, "1e12"), "too large"),
        (hours("/kWh", "1,234", 2), "could be 1.234 or 1234"),
        (hours("/kWh", "50,37", "49,10", separator=","), "'50,37' is two cells"),
        (hours("SE3 /kWh;SE4 /kWh", "1;2", "1;2"), "'SE3 /kWh', 'SE4 /kWh'; name one with --price"),
        (hours("Area;/kWh", "DK1;2", "DK2;2"), "several series: 'DK1', 'DK2'"),
        (hours("/kWh", 1, 2) + "\n2025-01-01 01:00Z;3", "two values for 2025-01-01 01:00"),
        (hours("/kWh", 1, 2) + "\n2025-02-30 01:00Z;3", "line 4: .* is not a time"),
        (hours("/kWh", 1, 2) + "\n2025-02-01 25:00Z;3", "line 4: .* is not a time"),
        (hours("/kWh", 1, 2) + "\n0025-02-01 01:00Z;3", "line 4: .* is not a time"),
        (hours("/kWh", 1, 2) + "\n2 o'clock;3", "line 4: .* is not a time"),
        ("utc;/kWh\n01/02/2025 01:00;1\n01/02/2025 02:00;1", "the day or the month"),
        ("utc;/kWh\n2025-01-01;1\n2025-01-02;1", "more than three hours apart"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_wrong_or_ambiguous_is_named(file, text, message):
    with pytest.raises(BadInputError, match=rf"table\.csv: .*{message}"):
        read_prices(file(text))


def test_a_missing_file_a_huge_one_and_a_wrong_choice(file, tmp_path, monkeypatch):
    with pytest.raises(BadInputError, match="cannot be read: No such file"):
        read_prices(tmp_path / "absent.csv")
    with pytest.raises(BadInputError, match="no column or rows named 'NO1'"):
        read_prices(file(hours("/kWh", 1, 2)), column="NO1")
    with pytest.raises(BadInputError, match="'SE3 /kWh', 'SE4 /kWh'; name one"):
        read_prices(file(hours("SE3 /kWh;SE4 /kWh", "1;2", "1;2")), column="NO1")
    monkeypatch.setattr(sheet, "MOST_MEGABYTES", 1)
    with pytest.raises(BadInputError, match="larger than 1 MB"):
        read_prices(file("x" * 1_000_001))


def test_a_chosen_area_without_prices_is_not_replaced_by_another(file):
    with pytest.raises(BadInputError, match="fewer than two rows"):
        read_prices(file(hours("SE3 /kWh;LV /kWh", "1;", "1;")), column="LV")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("g_co2_per_kwh", "120"),
        ("kg CO2/kWh", "0,12"),
        (
            "Zone Id;Carbon Intensity gCO₂eq/kWh (direct);Carbon Intensity gCO₂eq/kWh (LCA);Share",
            "DK-DK1;80;120;55",
        ),
    ],
)
def test_co2(file, heading, cell):
    assert read_co2(file(hours(heading, cell, cell))).values.tolist() == [120, 120]


@pytest.mark.parametrize(
    ("heading", "cell", "kw"),
    [("base_w,total_w", "400,900", 0.4), ("Load (kW)", 0.4, 0.4), ("Use [kWh]", 0.1, 0.4)],
)
def test_base_load_in_power_or_energy_with_a_row_missing(file, heading, cell, kw):
    rows = (f"{START + q * HOUR / 4:%FT%TZ},{cell}" for q in (0, 1, 2, 4, 5, 6))
    series = read_base_load(file("\n".join([f"time,{heading}", *rows])))
    assert series.per_slot(Slots(START, 15, 7)) == pytest.approx([kw] * 7)


def test_the_base_load_is_never_replaced_by_the_total_beside_it(file):
    late = (f"{START + q * HOUR:%FT%TZ},{'' if q < 250 else 400},900" for q in range(252))
    assert read_base_load(file("\n".join(["time,base_w,total_w", *late]))).values[0] == 0.4
    with pytest.raises(BadInputError, match="'400 W' is not a number; its unit belongs in the"):
        read_base_load(file(hours("base_w;total_w", "400 W;900", "400 W;900")))


def test_solar_needs_a_unit_and_is_no_running_total(file):
    assert read_solar(file(hours("pv_w", -3, 1500))).values.tolist() == [0, 1.5]
    with pytest.raises(BadInputError, match="unit of 'pv'"):
        read_solar(file(hours("pv", 0, 1500)))
    with pytest.raises(BadInputError, match="running total"):
        read_solar(file(export("time,kWh", "{utc:%FT%TZ},{utc:%d%H}")))
