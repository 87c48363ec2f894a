"""What the Energy dashboard's grid meters counted in recent slots."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from homeassistant.core import HomeAssistant

from ..const import SLOT
from ..helpers.clock import HOUR
from .dashboard import async_dashboard
from .meters import Figures
from .statistics import async_mean_kw

# The recorder compiles an hour's statistics within this long of its end.
COMPILING = timedelta(minutes=10)
# In kWh. It spreads an hour evenly where nothing hints at which of its slots had the energy.
NO_HINT = 1e-3


@dataclass(frozen=True)
class Counter:
    """One meter's mean kW by hour and by five minutes. Its sign is 1 for imports."""

    sign: int
    hours: Figures
    minutes: Figures

    def kwh(self, starts: Sequence[datetime], guesses: Sequence[float]) -> list[float] | None:
        """Return its kWh in some slots of one hour, or None if it has not counted them."""
        thirds = [[self.minutes.get(at.timestamp() + 300 * n) for n in range(3)] for at in starts]
        if all(kw is not None for each in thirds for kw in each):
            return [self.sign * sum(filter(None, each)) / 12 for each in thirds]
        total = self.hours.get(starts[0].timestamp())
        if total is None or len(starts) < HOUR // SLOT:
            return None
        hints = np.maximum(self.sign * np.array(guesses), 0) + NO_HINT
        return [self.sign * total * float(share) for share in hints / hints.sum()]


@dataclass(frozen=True)
class GridMeter:
    """All of the grid's meters. Without any, each slot can be guessed as soon as it ends."""

    compiled_until: datetime | None = None
    counters: Sequence[Counter] = field(default_factory=list)

    def has_ended(self, hour: datetime) -> bool:
        return self.compiled_until is None or hour + HOUR <= self.compiled_until

    def has(self, starts: Sequence[datetime]) -> bool:
        """Tell whether both directions were counted in some slots of one hour."""
        no_hints = [0.0] * len(starts)
        return {each.sign for each in self.counters if each.kwh(starts, no_hints)} == {1, -1}

    def counted_kwh(self, since: datetime) -> dict[datetime, float]:
        """Return the net import in each slot from an hour on, where the import was counted."""
        found: dict[datetime, float] = {}
        imports = [each for each in self.counters if each.sign == 1]
        while imports and self.has_ended(since):
            starts = [since + n * SLOT for n in range(HOUR // SLOT)]
            no_hints = [0.0] * len(starts)
            if any(each.kwh(starts, no_hints) for each in imports):
                found.update(zip(starts, self.kwh(starts, no_hints), strict=True))
            since += HOUR
        return found

    def kwh(self, starts: Sequence[datetime], guesses: Sequence[float]) -> Sequence[float]:
        """Return the net import in some slots of one hour. Guesses fill in for a silent meter."""
        total = np.zeros(len(starts))
        for sign in (1, -1):
            counted = [each.kwh(starts, guesses) for each in self.counters if each.sign == sign]
            known = [each for each in counted if each is not None]
            total += (
                np.sum(known, axis=0) if known else sign * np.maximum(sign * np.array(guesses), 0)
            )
        return [float(kwh) for kwh in total]


async def async_read_grid_meter(
    hass: HomeAssistant, since: datetime, now: datetime, import_meter: str | None = None
) -> GridMeter:
    """Read the meters from the start of an hour, unless that hour is not yet compiled."""
    dashboard = await async_dashboard(hass)
    imports = [import_meter] if import_meter else dashboard.all("grid", "stat_energy_from")
    signs = dict.fromkeys(imports, 1)
    signs |= dict.fromkeys(dashboard.all("grid", "stat_energy_to"), -1)
    if not signs:
        return GridMeter()
    if not (meter := GridMeter(now - COMPILING)).has_ended(since):
        return meter
    hours = await async_mean_kw(hass, signs, since)
    minutes = await async_mean_kw(hass, signs, since, "5minute")
    counters = [Counter(sign, hours[name], minutes[name]) for name, sign in signs.items()]
    return GridMeter(now - COMPILING, counters)


def hour_of(moment: datetime) -> datetime:
    """Return the start of the recorder's hour, which goes by UTC."""
    return moment.replace(minute=0, second=0, microsecond=0)
