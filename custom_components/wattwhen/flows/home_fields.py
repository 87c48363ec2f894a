"""The fields of the home's forms."""

from typing import Any, get_args

import probatio
from homeassistant.const import WEEKDAYS
from homeassistant.helpers.selector import selector

from ..helpers.selectors import BOOLEAN, KW, PERCENT, TEXT, TIME, amount, choice, entity, rows
from ..sources.settings import MONTHS, HomeSettings, Includes

DEFAULTS = HomeSettings()
# On household electricity, in per cent, as of 2026. Only ever a suggestion.
VAT_BY_COUNTRY = {
    **dict.fromkeys(("DK", "NO", "SE"), 25.0),
    **dict.fromkeys(("CZ", "ES", "LT", "LV", "NL", "RO"), 21.0),
    **dict.fromkeys(("AT", "BG", "FR"), 20.0),
    "BE": 6.0,
    "DE": 19.0,
    "EE": 24.0,
    "FI": 25.5,
    "GB": 5.0,
    "LU": 8.0,
    "PL": 23.0,
}
MAX_AMOUNT = 10_000

PRICE_SENSOR = entity("sensor", "binary_sensor", "event")
METER: dict[str, Any] = {"statistic": {}}


def _per_kwh(currency: str, lowest: float = -MAX_AMOUNT) -> dict[str, Any]:
    return amount(lowest, MAX_AMOUNT, f"{currency}/kWh")


def _form(fields: dict[str, Any], **defaults: Any) -> probatio.Schema:
    """Fields with a default are required. The others can be emptied."""

    def key(name: str) -> Any:
        if name in defaults:
            return probatio.Required(name, default=defaults[name])
        return probatio.Optional(name)

    return probatio.Schema({key(name): selector(kind) for name, kind in fields.items()})


def sensors_schema(currency: str) -> probatio.Schema:
    """The first form."""
    return _form(
        {
            "price_sensor": PRICE_SENSOR,
            "co2_sensor": entity("sensor"),
            "vat_percent": PERCENT,
            "fee": _per_kwh(currency),
        }
    )


def fixed_price_schema(currency: str) -> probatio.Schema:
    """For a home without a price sensor."""
    return _form({"fixed_price": _per_kwh(currency)})


def includes_schema(includes: Includes) -> probatio.Schema:
    """The preview's one field."""
    fields = {"price_includes": choice("price_includes", get_args(Includes))}
    return _form(fields, price_includes=includes)


def bill_schema(currency: str) -> probatio.Schema:
    """What a kWh from the grid costs."""
    grid_fee = {
        # The frontend starts a required number at its minimum.
        "price": _per_kwh(currency, lowest=0),
        "start": TIME,
        "end": TIME,
        "weekdays": choice("fee_weekdays", WEEKDAYS, multiple=True),
        "months": choice("fee_months", MONTHS, multiple=True),
    }
    return _form(
        {
            "vat_percent": PERCENT,
            "fee": _per_kwh(currency),
            "grid_fees": rows("grid_fees", grid_fee, "price"),
            "hourly_billing": BOOLEAN,
            "fixed_price": _per_kwh(currency),
        }
    )


def export_schema(currency: str) -> probatio.Schema:
    """What a kWh to the grid earns."""
    return _form(
        {
            "export_sensor": PRICE_SENSOR,
            "fixed_export_price": _per_kwh(currency),
            "export_bonus": _per_kwh(currency),
        }
    )


def peak_schema(currency: str) -> probatio.Schema:
    """The monthly peak charge."""
    fields = {
        "peak_price": amount(0, MAX_AMOUNT, f"{currency}/kW"),
        "peak_minutes": choice("peak_minutes", ("60", "15")),
        "free_peak_kw": KW,
        "import_meter": METER,
    }
    return _form(fields, peak_minutes=str(DEFAULTS.peak_minutes))


def connection_schema() -> probatio.Schema:
    """The main fuse."""
    fields = {
        "fuse_amperes": amount(6, 1000, "A"),
        "phases": choice("fuse_phases", ("1", "3")),
        "import_limit_kw": amount(1, 1000, "kW"),
        "export_limit_kw": KW,
    }
    return _form(fields, phases=str(DEFAULTS.phases))


def house_schema(solar_forecasts: dict[str, str]) -> probatio.Schema:
    """Base load and solar. The solar field is there only if there is a forecast to pick."""
    fields = {
        "learn_base_load": BOOLEAN,
        "base_load_kw": KW,
        "house_meter": METER,
        "device_meters": {"statistic": {"multiple": True}},
    }
    if solar_forecasts:
        options = [{"value": key, "label": title} for key, title in solar_forecasts.items()]
        fields["solar_forecasts"] = {"select": {"options": options, "multiple": True}}
    return _form(
        fields, learn_base_load=DEFAULTS.learn_base_load, base_load_kw=DEFAULTS.base_load_kw
    )


def co2_schema() -> probatio.Schema:
    """The CO₂ forecast."""
    fields = {
        "co2_forecast": choice("co2_forecast", ("sensor", "dk1", "dk2", "gb")),
        "postcode": TEXT,
    }
    return _form(fields, co2_forecast=DEFAULTS.co2_forecast)
