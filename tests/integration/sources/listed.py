"""The entities of price integrations that are not part of Home Assistant, as each shapes them.

The shapes were checked by running each integration, in the version that docs/sources.md names.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.nordpool import DAY, QUARTER, starts_on, usual_price

FEE = 0.5


def spot(price):
    return price


def with_vat(price):
    return price * 1.25


def all_in(price):
    return price * 1.25 + FEE


@dataclass
class Shop:
    """Registers an integration's entities, and fills their lists."""

    hass: object
    price: Callable[[datetime], float] = usual_price
    days: int = 2
    entry: MockConfigEntry | None = None

    def rows(self, day, convert=spot, minutes=15):
        """Return (start, end, price) in local time, for today (0) or a later day."""
        if day >= self.days:
            return []
        step, zone = timedelta(minutes=minutes), dt_util.get_default_time_zone()
        count = step // QUARTER
        return [
            (
                start.astimezone(zone),
                (start + step).astimezone(zone),
                convert(sum(self.price(start + n * QUARTER) for n in range(count)) / count),
            )
            for start in starts_on(dt_util.now().date() + day * DAY, zone, step)
        ]

    def both(self, convert=spot, minutes=15):
        return self.rows(0, convert, minutes) + self.rows(1, convert, minutes)

    def integration(self, domain, **options):
        known = self.hass.config_entries.async_entries(domain)
        self.entry = known[0] if known else MockConfigEntry(domain=domain, options=options)
        if not known:
            self.entry.add_to_hass(self.hass)

    def entity(self, unique_id, attributes, *, domain="sensor", unit=None, key=None, enabled=True):
        entity = er.async_get(self.hass).async_get_or_create(
            domain, self.entry.domain, unique_id, config_entry=self.entry, translation_key=key
        )
        if enabled:
            return self.state(attributes, unit, entity.entity_id)
        disabled_by = er.RegistryEntryDisabler.INTEGRATION
        er.async_get(self.hass).async_update_entity(entity.entity_id, disabled_by=disabled_by)
        return entity.entity_id

    def state(self, attributes, unit, entity_id="sensor.price"):
        unit = {"unit_of_measurement": unit} if unit else {}
        self.hass.states.async_set(entity_id, "1", attributes | unit)
        return entity_id


def nordpool(shop, unit="SEK/kWh", convert=with_vat, vat="025", **options):
    def raw(day):
        # The integration sorts by the wall clock, which shuffles the repeated hour.
        rows = sorted(shop.rows(day, convert), key=lambda row: row[0])
        return [{"start": start, "end": end, "value": value} for start, end, value in rows]

    shop.integration("nordpool", **options)
    lists = {"currency": "SEK", "today": [9.0] * 96, "raw_today": raw(0), "raw_tomorrow": raw(1)}
    return shop.entity(f"nordpool_kwh_se3_sek_3_10_{vat}", lists, unit=unit)


def energi_data_service(shop, unit="DKK/kWh", scale=1, tariffs=True, convert=None, **options):
    """`tariffs` may also be "failed", for when the grid company's could not be fetched."""

    def raw(day):
        rows = shop.rows(day, convert or {True: all_in, False: spot, "failed": with_vat}[tariffs])
        return [{"hour": start, "price": price * scale} for start, _, price in rows] or None

    shop.integration(
        "energidataservice", vat=bool(tariffs), enable_tariffs=bool(tariffs), **options
    )
    lists = {
        "currency": "DKK",
        "region_code": "DK2",
        "raw_today": raw(0),
        "raw_tomorrow": raw(1),
        "forecast": [{"hour": dt_util.now() + 2 * DAY, "price": 99}],
    }
    if tariffs:
        # These have VAT, and are one day's.
        hourly = {} if tariffs == "failed" else {str(hour): FEE - 0.3 for hour in range(24)}
        lists["tariffs"] = {"additional_tariffs": {"elafgift": 0.3}, "tariffs": hourly}
    shop.entity("home_price", lists, unit=unit)
    return shop.entity("home_co2_price", {"emissions": {"00:00": 88.0}}, unit="g/kWh")


def stromligning(shop, picked="distribution_vat", disabled=()):
    """Entities without VAT are disabled, as they are by default, unless they are picked."""

    def is_enabled(key):
        return key not in disabled and (key == picked or "_ex_vat" not in key)

    def prices(day, convert):
        rows = [{"start": a, "end": b, "price": price} for a, b, price in shop.rows(day, convert)]
        if day and rows:
            rows[-1]["end"] = rows[0]["start"]
        return {"prices": rows}

    shop.integration("stromligning")
    entities = {}
    for today, tomorrow, convert in (
        ("current_price_vat", "tomorrow_available_vat", all_in),
        ("current_price_ex_vat", "tomorrow_available_ex_vat", lambda p: all_in(p) / 1.25),
        ("spotprice_vat", "tomorrow_spotprice_vat", with_vat),
        ("spotprice_ex_vat", "tomorrow_spotprice_ex_vat", spot),
        ("distribution_vat", "unused", lambda _: 0.2),
    ):
        entities[today] = shop.entity(
            f"{today}_01abc", prices(0, convert), unit="kr/kWh", enabled=is_enabled(today)
        )
        entities[tomorrow] = shop.entity(
            f"{tomorrow}_01abc",
            prices(1, convert),
            domain="binary_sensor",
            enabled=is_enabled(tomorrow),
        )
    return entities[picked]


def entsoe(shop, unit="€/kWh", convert=spot, minutes=15, **options):
    rows = [{"time": str(start), "price": p} for start, _, p in shop.both(convert, minutes)]
    shop.integration("entsoe", **options)
    shop.entity("entsoe.home_avg_price", {"prices": rows, "prices_tomorrow": []}, unit=unit)
    return shop.entity("entsoe.home_current_price", {}, unit=unit)


def epex_spot(shop, picked="Rank", key="price_per_kwh", scale=1, unit="€/kWh", source="SMARD.de"):
    def data(key, convert):
        return {
            "data": [
                {"start_time": start.isoformat(), "end_time": end.isoformat(), key: price * scale}
                for start, end, price in shop.both(convert)
            ]
        }

    shop.integration("epex_spot", source=source)
    stem = f"epex_spot {source} DE-LU"
    market = all_in if source == "Tibber" else spot
    return {
        "Total Price": shop.entity(f"{stem} Total Price", data(key, all_in), unit=unit),
        "MarketPrice": shop.entity(f"{stem} MarketPrice", data(key, market), unit=unit),
        "Rank": shop.entity(f"{stem} Rank", data("rank", lambda _: 3)),
    }[picked]


def octopus(shop, export=True):
    shop.integration("octopus_energy")
    meters = {"gas_G1_77": lambda _: 0.07, "electricity_E1_11": all_in}
    for meter, convert in (meters | ({"electricity_E1_22_export": spot} if export else {})).items():
        for day, name in enumerate(("current", "next")):
            rows = shop.rows(day, convert, 30)
            rates = [{"start": a, "end": b, "value_inc_vat": price} for a, b, price in rows]
            shop.entity(
                f"octopus_energy_{meter}_{name}_day_rates", {"rates": rates}, domain="event"
            )
    return shop.entity("octopus_energy_electricity_E1_11_current_rate", {}, unit="GBP/kWh")


def ge_spot(shop, export=False):
    def listed(day):
        # Both passes of the repeated hour carry the first one's time, side by side.
        rows = sorted(shop.rows(day), key=lambda row: row[0])
        return [
            {"time": start.replace(fold=0), "value": with_vat(p) * 100, "raw_value": p * 100}
            for start, _, p in rows
        ]

    def by_clock(day):
        def clock(start):
            repeated = start.replace(fold=0).utcoffset() != start.replace(fold=1).utcoffset()
            return f"{start:%H:%M}" + (f"_{start.fold + 1}" if repeated else "")

        return [{"time": clock(start), "value": p * 100} for start, _, p in shop.rows(day)]

    shop.integration("ge_spot")
    lists = {"currency": "EUR", "vat": "25.0%"}
    lists |= {"today_interval_prices": listed(0), "tomorrow_interval_prices": listed(1)}
    sensor = shop.entity("gespot_current_price_nl", lists, unit="cents/kWh")
    lists |= {"export_today_prices": by_clock(0), "export_tomorrow_prices": by_clock(1)}
    exports = shop.entity("gespot_export_current_price_nl", lists, unit="cents/kWh")
    return exports if export else sensor


def frank_energie(shop):
    def prices(convert):
        return {"prices": [{"from": a, "till": b, "price": p} for a, b, p in shop.both(convert)]}

    shop.integration("frank_energie")
    shop.entity("frank.elec_market", prices(spot), unit="€/kWh")
    shop.entity("frank.elec_markup", prices(all_in), unit="€/kWh")
    return shop.entity("frank.gas_markup", prices(lambda _: 1.4), unit="€/m³")


def czech(shop, picked="spot", template="{{ value * 1.25 + 500 }}", convert=all_in):
    """The buy sensor is there only with a template, which works in the sensor's unit."""
    shop.integration("cz_energy_spot_prices", additional_costs_buy_electricity=template)
    entities = {}
    for trade, to_price in (("spot", spot), ("buy", convert)):
        prices = {start.isoformat(): price * 1000 for start, _, price in shop.both(to_price)}
        key = f"current_{trade}_electricity_price_15min"
        attributes = prices | {"icon": "mdi:cash"}
        entities[trade] = shop.entity(f"01ABC_{key}", attributes, unit="Kč/MWh", key=key)
    return entities[picked]


def any_sensor(shop, row, unit="EUR/kWh", wrap=lambda rows: {"list": rows}):
    return shop.state(wrap([row(*fields) for fields in shop.both()]), unit)
