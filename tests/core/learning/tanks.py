"""A layered tank that is shown to the learner."""

from datetime import UTC, datetime, timedelta

from benchmarks.hot_water.layers import LayeredTank
from custom_components.wattwhen.core.learning.hot_water import needs
from custom_components.wattwhen.core.learning.hot_water.thermostat import Reading
from custom_components.wattwhen.core.learning.hot_water.tracker import Learned, Tracker
from custom_components.wattwhen.core.problem import Problem

START, QUARTER = datetime(2026, 1, 5, tzinfo=UTC), timedelta(minutes=15)
SHOWERS = {7: 60, 20: 140}


class Watched:
    def __init__(self, layer=5, *, metered=True, heater_kw=2.0, tracker=None, start=START):
        self.tank, self.now = LayeredTank(300, heater_kw), start
        self.tracker = tracker or Tracker(Learned(), 300, 3.0, UTC)
        self._layer, self._metered = layer, metered

    def live(self, days, showers=SHOWERS, on=range(24)):
        for _ in range(round(96 * days)):
            local = self.now.astimezone(self.tracker.zone)
            is_on = local.hour in on
            self.tank.draw(showers.get(local.hour, 0) * (self.now.minute == 0))
            kwh = self.tank.run(0.25, has_power=is_on)
            power = {"kwh": kwh, "kw": self.tank.kw(has_power=is_on)} if self._metered else {}
            relay = {"hours_on": 0.25 * is_on, "is_on": is_on}
            celsius = round(self.tank.celsius[self._layer], 1)
            self.tracker.take(
                Reading(start=self.now, hours=0.25, celsius=celsius, **relay, **power)
            )
            self.now += QUARTER
        return self.tracker

    def planned(self, prices, **fields):
        house = Problem(start=self.now, slot_minutes=15, import_price=tuple(prices), **fields)
        held = self.tracker.usable_kwh(self.tank.celsius[self._layer])
        return needs.tank_for(self.tracker, house, "tank", held, 8.0)
