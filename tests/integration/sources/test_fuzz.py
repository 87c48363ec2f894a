"""Whatever a sensor holds gives prices or a named error, never a crash."""

import math
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from custom_components.wattwhen.sources.feed import SourceError
from custom_components.wattwhen.sources.forecast import PRICES, Forecast
from custom_components.wattwhen.sources.prices.attributes import AttributeSource
from custom_components.wattwhen.sources.prices.catalogue import ANY_SENSOR, LISTINGS, PRICE_KEYS
from custom_components.wattwhen.sources.quarters import quarter_at
from custom_components.wattwhen.sources.rows import read_rows, to_quarters
from custom_components.wattwhen.sources.solar import to_kw
from custom_components.wattwhen.sources.units import co2_factor, price_unit

NOW = datetime(2026, 1, 14, 9, tzinfo=UTC)
ZONE = ZoneInfo("Europe/Stockholm")
LISTED = [ANY_SENSOR, *(listing for each in LISTINGS.values() for listing in each)]
LISTED += [listing.spot for listing in LISTED if listing.spot]

# A frozen clock makes Hypothesis warn about its own source of randomness.
pytestmark = pytest.mark.filterwarnings("ignore:It looks like `register_random`")
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
near = st.integers(-3000, 3000).map(lambda minutes: NOW + timedelta(minutes=minutes))
spellings = st.sampled_from(
    [
        lambda at: at,
        lambda at: at.astimezone(ZONE),
        lambda at: at.astimezone(ZONE).isoformat(),
        lambda at: str(at.astimezone(ZONE).replace(tzinfo=None)),
        lambda at: f"{at:%Y-%m-%dT%H:%MZ}",
        lambda at: at.timestamp(),
        lambda at: int(at.timestamp()) * 1000,
    ]
)
scalars = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(),
    st.sampled_from([10**400, "1e999", "nan", "24:00", "02:15_2", "99:99", "21.0%", b"1"]),
    st.text(max_size=5),
    st.datetimes(),
    st.dates(),
)


def mostly(sound, otherwise=scalars):
    """Damage is rare enough for the code behind each check to be reached."""
    return st.integers(0, 3).flatmap(lambda n: otherwise if n == 3 else sound)


times = mostly(st.builds(lambda spell, at: spell(at), spellings, near))
values = mostly(st.floats(-5, 5))
records = st.builds(
    lambda start, key, value, rest: {"start": start, key: value} | rest,
    times,
    st.sampled_from([*PRICE_KEYS[:4], "raw_value", "price_ct_per_kwh", "x"]),
    values,
    st.dictionaries(st.sampled_from(["end", "till", "time", 3]), times, max_size=2),
)
lists = mostly(
    st.lists(mostly(records | st.tuples(times, values)), min_size=1, max_size=6)
    | st.dictionaries(times, values, max_size=4)
)
units = mostly(st.sampled_from(["SEK/kWh", "Öre/kWh", "€/MWh", "c/Wh", "kWh"]))
side_values = st.recursive(
    scalars, lambda inner: st.dictionaries(st.sampled_from(["tariffs", "10"]), inner), max_leaves=3
)
settings_names = st.sampled_from(["vat", "VAT_value", "modifyer", "additional_costs", "energy_tax"])


async def test_any_attributes_in_any_listing(hass, home):
    read = []

    @settings(seeded, max_examples=400)
    @given(st.sampled_from(LISTED), lists, units, side_values, settings_names, st.text(max_size=6))
    def check(listing, listed, unit, side, setting, unique_id):
        attributes = dict.fromkeys(("currency", "vat", "tariffs"), side)
        attributes |= dict.fromkeys(listing.lists or ["any"], listed)
        hass.states.async_set("sensor.price", "1", attributes | {"unit_of_measurement": unit})
        source = AttributeSource(listing, ("sensor.price",), unique_id, config={setting: side})
        with suppress(SourceError):
            reading = source.read(hass)
            forecast = Forecast(reading.prices, ZONE, PRICES)
            assert all(abs(forecast.at(quarter_at(NOW) + n)) < 1e5 for n in range(0, 192, 7))
            assert 0 <= (reading.vat or 0) < math.inf
            read.append(reading)

    check()
    assert len(read) > 50


async def test_any_solar_forecast(home):
    @seeded
    @given(st.sampled_from(["forecast_solar", "solcast_solar"]), lists)
    def check(domain, listed):
        assert all(0 <= kw <= 1000 for kw in to_kw(domain, listed).values())

    check()


async def test_order_and_spelling_do_not_matter(home):
    @seeded
    @given(
        st.lists(st.floats(-5, 5), min_size=2), st.sampled_from([1, 2, 4]), spellings, st.randoms()
    )
    def check(prices, quarters, spell, random):
        step = timedelta(minutes=15 * quarters)
        rows = [{"time": spell(NOW + n * step), "price": price} for n, price in enumerate(prices)]
        random.shuffle(rows)
        expected = [price for price in prices for _ in range(quarters)]
        found = to_quarters(read_rows(rows, PRICE_KEYS))
        assert found == dict(enumerate(expected, quarter_at(NOW)))

    check()


@seeded
@given(units | st.from_regex(r"[a-zA-Z€$ ]{0,4}/[kM]?Wh", fullmatch=True), scalars)
def test_any_unit(unit, currency):
    found = price_unit(unit, currency, "SEK")
    assert found is None or (len(found.currency) == 3 and found.factor > 0)
    assert (co2_factor(unit) or 1) > 0
