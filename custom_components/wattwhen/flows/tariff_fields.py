"""The fields of the bill's forms, and what each country's forms begin with."""

from collections.abc import Collection
from typing import Any

import probatio

from ..core.tariffs import MONTHS, WEEKDAYS
from ..core.tariffs.validation import MAX_PEAK_COUNT, MAX_PER_MONTH
from ..helpers.selectors import BOOLEAN, KW, PERCENT, TIME, amount, choice, rows
from ..sources.settings import HomeSettings
from .home_draft import VALID_FROM, Answers
from .home_fields import (
    DEFAULTS,
    MAX_AMOUNT,
    METER,
    PRICE_SENSOR,
    STATE_SUPPORT,
    home_form,
    per_kwh,
)

DATE: dict[str, Any] = {"date": {}}
WHEN = {
    "start": TIME,
    "end": TIME,
    "weekdays": choice("fee_weekdays", WEEKDAYS, multiple=True),
    "months": choice("fee_months", MONTHS, multiple=True),
    "holidays_as_sundays": BOOLEAN,
}

# As of 2026. A preset only fills in a form that has not been saved.
PEAK_PRESETS: dict[str | None, Answers] = {
    "NO": {"peak_count": 3, "one_peak_per_day": True, "peak_margin_kw": DEFAULTS.peak_margin_kw},
    "SE": {"peak_count": 3, "one_peak_per_day": True},
    "FI": {"free_peak_kw": 8},
    "BE": {"peak_minutes": "15", "free_peak_kw": 2.5},
}
# A new home is asked these in the first form.
EXPORT_PRESETS: dict[str | None, Answers] = {
    "NL": {"net_metering": True},
    "DE": {"unpaid_when_negative": True},
}
# Where a country's bills are known, only these fields of the peak charge are shown.
PEAK_FIELDS: dict[str | None, tuple[str, ...]] = {
    "NO": ("peak_steps", "peak_count", "one_peak_per_day", "peak_margin_kw"),
    "SE": (
        *("peak_price", "summer_peak_price", "peak_minutes", "peak_count", "one_peak_per_day"),
        *("peak_hours", "only_peak_hours", "free_peak_kw"),
    ),
    "FI": (
        *("peak_price", "peak_minutes", "peak_count", "nth_highest_peak", "peak_hours"),
        *("only_peak_hours", "free_peak_kw"),
    ),
    "BE": ("peak_price", "peak_minutes", "free_peak_kw"),
}
BILLED_BY_THE_HOUR = ("NO",)
WITHOUT_PEAK_CHARGES = ("DK",)
WITHOUT_NET_METERING = ("NO", "SE", "DK", "FI", "DE")


def support_preset(scheme: str, vat_percent: float, currency: str) -> Answers:
    """Return Norway's terms of 2026. Amounts are left out for prices in another currency."""
    if scheme == "norgespris":
        amounts, rest = {"norgespris": round(0.4 * (1 + vat_percent / 100), 4)}, {}
    else:
        amounts, rest = {"support_threshold": 0.77}, {"support_percent": 90}
    return (amounts if currency == "NOK" else {}) | rest | {"monthly_cap_kwh": 5000}


def bill_schema(currency: str, settings: HomeSettings, *, has_company: bool) -> probatio.Schema:
    """What a kWh from the grid costs."""
    # The frontend starts a required number at its minimum.
    grid_fee = {"price": per_kwh(currency, lowest=0), **WHEN}
    fields = {
        "vat_percent": PERCENT,
        "fee": per_kwh(currency),
        "grid_fees": rows("grid_fees", grid_fee, "price"),
        "hourly_billing": BOOLEAN,
        "fixed_price": per_kwh(currency),
        VALID_FROM: DATE,
    }
    if has_company and not settings.grid_fees:
        del fields["grid_fees"]
    if not settings.price_sensor:
        del fields["hourly_billing"]
    return home_form(fields)


def scheme_schema(scheme: str) -> probatio.Schema:
    """Which of Norway's two schemes the home has."""
    return home_form({"state_support": STATE_SUPPORT, VALID_FROM: DATE}, state_support=scheme)


def support_schema(scheme: str, currency: str) -> probatio.Schema:
    """One scheme's terms."""
    fields = {"support_threshold": per_kwh(currency, lowest=0), "support_percent": PERCENT}
    if scheme == "norgespris":
        fields = {"norgespris": per_kwh(currency, lowest=0)}
    cap = {"monthly_cap_kwh": amount(0, MAX_PER_MONTH, "kWh")}
    return home_form(fields | cap, *fields)


def export_schema(currency: str, settings: HomeSettings, *, may_net_meter: bool) -> probatio.Schema:
    """What a kWh to the grid earns."""
    fields = {
        "net_metering": BOOLEAN,
        "export_sensor": PRICE_SENSOR,
        "fixed_export_price": per_kwh(currency),
        "export_bonus": per_kwh(currency),
        "unpaid_when_negative": BOOLEAN,
        VALID_FROM: DATE,
    }
    if not may_net_meter:
        del fields["net_metering"]
    if not settings.price_sensor:
        del fields["unpaid_when_negative"]
    return home_form(fields)


def export_earns_schema(currency: str, *, asks_markup: bool) -> probatio.Schema:
    """How much of an export sensor's price is paid."""
    fields = {"export_earns": choice("export_earns", ("spot", "price"))}
    markup = {"export_markup": per_kwh(currency)} if asks_markup else {}
    return home_form(fields | markup, export_earns="spot")


def peak_schema(currency: str, shown: Collection[str] | None) -> probatio.Schema:
    """The monthly peak charge: the meter and the fields that are `shown`, or all of them."""
    step = {"from_kw": KW, "fee": amount(0, MAX_PER_MONTH, currency)}
    fields = {
        "peak_price": amount(0, MAX_AMOUNT, f"{currency}/kW"),
        "summer_peak_price": amount(0, MAX_AMOUNT, f"{currency}/kW"),
        "peak_steps": rows("peak_steps", step, *step),
        "peak_minutes": choice("peak_minutes", ("60", "15")),
        "peak_count": amount(1, MAX_PEAK_COUNT, step=1),
        "one_peak_per_day": BOOLEAN,
        "nth_highest_peak": BOOLEAN,
        "peak_hours": rows("peak_hours", {"percent": PERCENT, **WHEN}, "percent"),
        "only_peak_hours": BOOLEAN,
        "free_peak_kw": KW,
        "peak_margin_kw": amount(0, 5, "kW"),
    }
    fields = {name: kind for name, kind in fields.items() if shown is None or name in shown}
    dated = {VALID_FROM: DATE} if fields.keys() - {"peak_margin_kw"} else {}
    return home_form(
        fields | {"import_meter": METER} | dated, peak_minutes=str(DEFAULTS.peak_minutes)
    )
