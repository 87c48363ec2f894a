"""The fields of the home's forms."""

from typing import Any, get_args

import probatio
from homeassistant.const import WEEKDAYS
from homeassistant.helpers import selector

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
MAX_KW = 1000

PRICE_SENSOR = selector.EntitySelector({"filter": {"domain": ["sensor", "binary_sensor", "event"]}})
METER = selector.StatisticSelector()


def _number(unit: str, lowest: float, highest: float) -> selector.NumberSelector:
    return selector.NumberSelector(
        {
            "min": lowest,
            "max": highest,
            "step": "any",
            "mode": selector.NumberSelectorMode.BOX,
            "unit_of_measurement": unit,
        }
    )


def _per_kwh(currency: str) -> selector.NumberSelector:
    return _number(f"{currency}/kWh", -MAX_AMOUNT, MAX_AMOUNT)


def _choice(key: str, options: tuple[str, ...], multiple: bool = False) -> selector.SelectSelector:
    return selector.SelectSelector(
        {
            "options": list(options),
            "translation_key": key,
            "multiple": multiple,
            "mode": selector.SelectSelectorMode.DROPDOWN,
        }
    )


def _optional(**fields: Any) -> dict[Any, Any]:
    return {probatio.Optional(name): field for name, field in fields.items()}


def sensors_schema(currency: str) -> probatio.Schema:
    """The first form."""
    return probatio.Schema(
        _optional(
            price_sensor=PRICE_SENSOR,
            co2_sensor=selector.EntitySelector({"filter": {"domain": "sensor"}}),
            vat_percent=_number("%", 0, 100),
            fee=_per_kwh(currency),
        )
    )


def fixed_price_schema(currency: str) -> probatio.Schema:
    """For a home without a price sensor."""
    return probatio.Schema({probatio.Required("fixed_price"): _per_kwh(currency)})


def includes_schema(includes: Includes) -> probatio.Schema:
    """The preview's one field."""
    field = probatio.Required("price_includes", default=includes)
    return probatio.Schema({field: _choice("price_includes", get_args(Includes))})


def bill_schema(currency: str) -> probatio.Schema:
    """What a kWh from the grid costs."""
    fields: dict[str, selector.Selector[Any]] = {
        "price": _per_kwh(currency),
        "start": selector.TimeSelector(),
        "end": selector.TimeSelector(),
        "weekdays": _choice("fee_weekdays", tuple(WEEKDAYS), multiple=True),
        "months": _choice("fee_months", MONTHS, multiple=True),
    }
    grid_fees = selector.ObjectSelector(
        {
            "multiple": True,
            "label_field": "price",
            "description_field": "start",
            "translation_key": "grid_fees",
            "fields": {
                name: {"selector": field, "required": name == "price"}
                for name, field in fields.items()
            },
        }
    )
    return probatio.Schema(
        _optional(
            vat_percent=_number("%", 0, 100),
            fee=_per_kwh(currency),
            grid_fees=grid_fees,
            hourly_billing=selector.BooleanSelector(),
            fixed_price=_per_kwh(currency),
        )
    )


def export_schema(currency: str) -> probatio.Schema:
    """What a kWh to the grid earns."""
    return probatio.Schema(
        _optional(
            export_sensor=PRICE_SENSOR,
            fixed_export_price=_per_kwh(currency),
            export_bonus=_per_kwh(currency),
        )
    )


def peak_schema(currency: str) -> probatio.Schema:
    """The monthly peak charge."""
    minutes = probatio.Required("peak_minutes", default=str(DEFAULTS.peak_minutes))
    return probatio.Schema(
        _optional(peak_price=_number(f"{currency}/kW", 0, MAX_AMOUNT))
        | {minutes: _choice("peak_minutes", ("60", "15"))}
        | _optional(free_peak_kw=_number("kW", 0, MAX_KW), import_meter=METER)
    )


def connection_schema() -> probatio.Schema:
    """The main fuse."""
    phases = probatio.Required("phases", default=str(DEFAULTS.phases))
    return probatio.Schema(
        _optional(fuse_amperes=_number("A", 6, 1000))
        | {phases: _choice("fuse_phases", ("1", "3"))}
        | _optional(
            import_limit_kw=_number("kW", 1, MAX_KW), export_limit_kw=_number("kW", 0, MAX_KW)
        )
    )


def house_schema(solar_forecasts: dict[str, str]) -> probatio.Schema:
    """Base load and solar. The solar field is there only if there is a forecast to pick."""
    fields = {
        probatio.Required("learn_base_load", default=DEFAULTS.learn_base_load): (
            selector.BooleanSelector()
        ),
        probatio.Required("base_load_kw", default=DEFAULTS.base_load_kw): _number("kW", 0, MAX_KW),
    } | _optional(house_meter=METER, device_meters=selector.StatisticSelector({"multiple": True}))
    if solar_forecasts:
        options = [
            selector.SelectOptionDict(value=entry_id, label=title)
            for entry_id, title in solar_forecasts.items()
        ]
        fields |= _optional(
            solar_forecasts=selector.SelectSelector({"options": options, "multiple": True})
        )
    return probatio.Schema(fields)


def co2_schema() -> probatio.Schema:
    """The CO₂ forecast."""
    forecast = probatio.Required("co2_forecast", default=DEFAULTS.co2_forecast)
    return probatio.Schema(
        {forecast: _choice("co2_forecast", ("sensor", "dk1", "dk2", "gb"))}
        | _optional(postcode=selector.TextSelector())
    )
