"""Refuses a tariff that no bill could have."""

import re
from datetime import date
from itertools import pairwise

from ..errors import BadInputError
from .tariff import PeakRule, Tariff, Version
from .when import first_hidden

MAX_VERSIONS = 200
MAX_ROWS = 500
MAX_PEAK_RULES = 12
MAX_PEAK_COUNT = 10
MAX_STEPS = 30
# No currency's real amounts come near these.
MAX_PER_KWH = 10_000
MAX_PER_MONTH = 1_000_000
MAX_KW = 10_000


def validate_tariff(tariff: Tariff) -> None:
    """Raise BadInputError, naming the first field that is wrong."""
    _within("versions", len(tariff.versions), 1, MAX_VERSIONS, "their number ")
    if tariff.country is not None and not re.fullmatch("[A-Z]{2}", tariff.country):
        raise BadInputError("country: must be two capital letters, such as NO")
    if tariff.currency is not None and not re.fullmatch("[A-Z]{3}", tariff.currency):
        raise BadInputError("currency: must be three capital letters, such as NOK")
    for n, (before, version) in enumerate(pairwise(tariff.versions), 1):
        if (version.valid_from or date.min) <= (before.valid_from or date.min):
            raise BadInputError(f"versions[{n}].valid_from: must be later than the one before")
    for n, version in enumerate(tariff.versions):
        _validate_version(version, f"versions[{n}].")


def refuse_hidden_fees(tariff: Tariff) -> None:
    """Raise BadInputError for a fee that never counts, as when fees that add up have one name."""
    for v, version in enumerate(tariff.versions):
        for name in dict.fromkeys(fee.name for fee in version.fees):
            numbers = [n for n, fee in enumerate(version.fees) if fee.name == name]
            if (hidden := first_hidden(version.fees[n] for n in numbers)) is not None:
                raise BadInputError(
                    f"versions[{v}].fees[{numbers[hidden]}]: never counts, since earlier fees "
                    "apply first; move it up, or give it a name of its own to have it added"
                )


def _validate_version(version: Version, path: str) -> None:
    _within(path + "vat_percent", version.vat_percent, 0, 100)
    for name in ("fixed_price", "fixed_export_price", "export_bonus"):
        _within(path + name, getattr(version, name), -MAX_PER_KWH, MAX_PER_KWH)
    _within(path + "monthly_cap_kwh", version.monthly_cap_kwh, 0, MAX_PER_MONTH)
    if support := version.support:
        _within(path + "support.threshold", support.threshold, 0, MAX_PER_KWH)
        _within(path + "support.share", support.share, 0, 1)
    _within(path + "fees", len(version.fees), 0, MAX_ROWS, "their number ")
    _within(path + "holidays", len(version.holidays), 0, MAX_ROWS, "their number ")
    _within(path + "peaks", len(version.peaks), 0, MAX_PEAK_RULES, "their number ")
    for n, fee in enumerate(version.fees):
        _within(f"{path}fees[{n}].price", fee.price, -MAX_PER_KWH, MAX_PER_KWH)
        _within(f"{path}fees[{n}].spot_share", fee.spot_share, -1, 1)
    for n, rule in enumerate(version.peaks):
        _validate_rule(rule, f"{path}peaks[{n}].")


def _validate_rule(rule: PeakRule, path: str) -> None:
    _within(path + "price_per_kw", rule.price_per_kw, 0, MAX_PER_MONTH)
    _within(path + "free_kw", rule.free_kw, 0, MAX_KW)
    _within(path + "count", rule.count, 1, MAX_PEAK_COUNT)
    _within(path + "weights", len(rule.weights), 0, MAX_ROWS, "their number ")
    _within(path + "steps", len(rule.steps), 0, MAX_STEPS, "their number ")
    if rule.mean_minutes not in (15, 30, 60):
        raise BadInputError(f"{path}mean_minutes: must be 15, 30 or 60")
    for n, each in enumerate(rule.weights):
        _within(f"{path}weights[{n}].weight", each.weight, 0, 10)
    for n, (from_kw, fee) in enumerate(rule.steps):
        _within(f"{path}steps[{n}][0]", from_kw, 0, MAX_KW)
        _within(f"{path}steps[{n}][1]", fee, 0, MAX_PER_MONTH)
    if rule.steps and (rule.price_per_kw or rule.free_kw):
        raise BadInputError(f"{path}steps: cannot be combined with price_per_kw or free_kw")
    if rule.steps and rule.steps[0][0] != 0:
        raise BadInputError(f"{path}steps: the first must be from 0 kW")
    if any(high[0] <= low[0] or high[1] < low[1] for low, high in pairwise(rule.steps)):
        raise BadInputError(f"{path}steps: each must begin higher, and cost no less, than the last")


def _within(path: str, value: float | None, least: float, most: float, what: str = "") -> None:
    if value is not None and not least <= value <= most:
        raise BadInputError(f"{path}: {what}must be from {least} to {most}, not {value:g}")
