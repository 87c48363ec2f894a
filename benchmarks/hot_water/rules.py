"""The rules that Wattwhen is compared with."""

from datetime import datetime

import numpy as np

from custom_components.wattwhen.core.problem import Problem, Tank
from custom_components.wattwhen.core.scheduler import solve

from .homes import HOURS, PER_DAY, PUBLISHED, WATCHED_DAYS, Home
from .layers import COLD, KWH_PER_LITRE_KELVIN, ROOM, TAP, THERMOSTAT, LayeredTank


class CheapestHours:
    """On in each day's cheapest quarters. With 24 hours, that is the thermostat."""

    def __init__(self, home: Home, hours: int) -> None:
        days = home.prices[: len(home.litres)].reshape(-1, PER_DAY)
        self._on = (days.argsort(axis=1, kind="stable").argsort(axis=1) < 4 * hours).ravel()

    def has_power(self, slot: int, now: datetime, tank: LayeredTank) -> bool:
        return bool(self._on[slot])


class PerfectKnowledge:
    """The planner, told the tank's true heat and every coming draw.

    It keeps 40 % of the tank against lukewarm water, with no reserve, no daily fill and no
    shortest run. With nothing to surprise it, it needs to plan only three times a day.
    """

    def __init__(self, home: Home) -> None:
        self._home = home
        self._draw_kw = np.pad(home.litres, (0, 2 * PER_DAY), mode="wrap")
        self._draw_kw *= KWH_PER_LITRE_KELVIN * (TAP - COLD) / HOURS
        self._on: dict[int, bool] = {}

    def has_power(self, slot: int, now: datetime, tank: LayeredTank) -> bool:
        if slot < WATCHED_DAYS * PER_DAY:
            return True
        if slot not in self._on or ((slot - PUBLISHED) % 32 == 0 and now == self._home.time(slot)):
            self._on = dict(enumerate(self._plan(slot, tank), slot))
        return self._on[slot]

    def _plan(self, slot: int, tank: LayeredTank) -> tuple[bool, ...]:
        count = 2 * PER_DAY
        known = Tank(
            name="tank",
            capacity_kwh=tank.capacity_kwh,
            initial_kwh=min(tank.held_kwh, tank.capacity_kwh),
            heater_kw=tank.heater_kw,
            draw_kw=tuple(self._draw_kw[slot : slot + count].tolist()),
            loss_kw=0.7 * tank.loss_kw_per_kelvin * (THERMOSTAT - ROOM),
            min_kwh=0.4 * tank.capacity_kwh,
            final_kwh=0,
        )
        prices = tuple(self._home.outlook(slot, count).tolist())
        start = self._home.time(slot)
        problem = Problem(start=start, slot_minutes=15, import_price=prices, tanks=(known,))
        return solve(problem).tanks[0].on
