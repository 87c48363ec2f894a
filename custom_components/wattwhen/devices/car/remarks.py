"""Says which targets a car misses, in the household's language and local time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from ...core.plan import Unmet
from ...core.problem import Battery, Target
from ...core.slots import Slots
from ...helpers.texts import Message
from ..rechargeable.wording import target_text
from .car import Car
from .settings import CarSettings

# A target that is missed by fewer points than this still shows as met.
NEAR_ENOUGH = 0.25


@dataclass(frozen=True, kw_only=True)
class Remark:
    """What to say if a target is missed. The text has a place for `{level}`."""

    target: Target
    settings: CarSettings
    text: Message
    # It is missed whatever the plan does.
    certain: bool


def remarks_on(car: Car, now: datetime) -> list[Remark]:
    """Word each possible miss beforehand, as translations can only be read in the event loop."""
    hass, percent = car.home.hass, car.settings.percent
    remarks: list[Remark] = []
    for target in car.targets(now):
        key = "car_above_limit" if target.kwh > car.limit_kwh else "car_short"
        key = "car_overdue" if target.at <= now else key
        if "car_not_charging" in car.troubles and not remarks and key != "car_above_limit":
            key = "car_not_charging"
        percents = {"target": percent(target.kwh), "limit": percent(car.limit_kwh)}
        text = target_text(hass, key, target.at, **percents)
        remarks.append(
            Remark(target=target, settings=car.settings, text=text, certain=key != "car_short")
        )
    return remarks


def missed(
    car: Battery, stored: Sequence[float], slots: Slots, remarks: Sequence[Remark]
) -> Iterator[tuple[Target, Unmet]]:
    """Yield the targets that a plan misses, each with its remark."""
    levels = (car.initial_kwh, *stored)
    for each in remarks:
        at, settings = each.target.at, each.settings
        hours_beyond = max(at - slots.end, timedelta()) / timedelta(hours=1)
        level = levels[min(max(slots.at(at), 0), slots.count)]
        level += settings.stored(hours_beyond * car.charge_kw)
        if each.certain or each.target.kwh - level > settings.kwh(NEAR_ENOUGH):
            reason = each.text.filled(level=math.floor(settings.percent(level) + 1e-6))
            yield each.target, Unmet(name=car.name, reason=reason, cause="target")
