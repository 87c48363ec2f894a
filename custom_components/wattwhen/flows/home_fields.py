"""The fields of the home's forms."""

from typing import Any, get_args

import probatio
from homeassistant.helpers.selector import selector

from ..helpers.selectors import BOOLEAN, KW, PERCENT, TEXT, amount, choice, entity
from ..sources.settings import HomeSettings, Includes

DEFAULTS = HomeSettings()
MAX_AMOUNT = 10_000

PRICE_SENSOR = entity("sensor", "binary_sensor", "event")
METER: dict[str, Any] = {"statistic": {}}
FUSE_AMPERES = amount(6, 1000, "A")
FUSE_PHASES = choice("fuse_phases", ("1", "3"))
STATE_SUPPORT = choice("state_support", ("stromstotte", "norgespris", "none"))


def per_kwh(currency: str, lowest: float = -MAX_AMOUNT) -> dict[str, Any]:
    """Return a box for an amount per kWh."""
    return amount(lowest, MAX_AMOUNT, f"{currency}/kWh")


def home_form(fields: dict[str, Any], *required: str, **defaults: Any) -> probatio.Schema:
    """Return a form. A field that is not `required` and has no default can be left empty."""

    def key(name: str) -> Any:
        if name in defaults:
            return probatio.Required(name, default=defaults[name])
        return probatio.Required(name) if name in required else probatio.Optional(name)

    return probatio.Schema({key(name): selector(kind) for name, kind in fields.items()})


def sensors_schema(currency: str, *extras: str) -> probatio.Schema:
    """The first form, with the questions that only some countries' new homes are asked."""
    fields = {
        "price_sensor": PRICE_SENSOR,
        "co2_sensor": entity("sensor"),
        "vat_percent": PERCENT,
        "fee": per_kwh(currency),
    }
    national = {"state_support": STATE_SUPPORT}
    return home_form(fields | {name: national.get(name, BOOLEAN) for name in extras})


def fixed_price_schema(currency: str) -> probatio.Schema:
    """For a home without a price sensor."""
    return home_form({"fixed_price": per_kwh(currency)})


def includes_schema(includes: Includes, currency: str, *, asks_markup: bool) -> probatio.Schema:
    """The preview's questions."""
    fields = {"price_includes": choice("price_includes", get_args(Includes))}
    markup = {"price_markup": per_kwh(currency)} if asks_markup else {}
    return home_form(fields | markup, price_includes=includes)


def connection_schema() -> probatio.Schema:
    """The main fuse."""
    fields = {
        "fuse_amperes": FUSE_AMPERES,
        "phases": FUSE_PHASES,
        "import_limit_kw": amount(1, 1000, "kW"),
        "export_limit_kw": KW,
        "follows_export_limit": BOOLEAN,
        "live_meter": entity("sensor", device_class="power"),
    }
    return home_form(fields, phases=str(DEFAULTS.phases))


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
    return home_form(
        fields, learn_base_load=DEFAULTS.learn_base_load, base_load_kw=DEFAULTS.base_load_kw
    )


def co2_schema() -> probatio.Schema:
    """The CO₂ forecast."""
    fields = {
        "co2_forecast": choice("co2_forecast", ("sensor", "dk1", "dk2", "gb")),
        "postcode": TEXT,
    }
    return home_form(fields, co2_forecast=DEFAULTS.co2_forecast)
