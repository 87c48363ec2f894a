"""A water tank behind a relay: hot water that floats on a colder part, which the heater warms."""

from dataclasses import dataclass

LITRES, HEATER_KW, LOSS_KW = 300, 3.0, 0.1
KWH_PER_KELVIN = LITRES * 0.001163
COLD, THERMOSTAT, BAND = 10.0, 70.0, 5.0
# The kW of heat that is drawn off, by the hour of the day.
DRAWN_KW = {7: 2.5, 8: 1.0, 12: 0.3, 18: 0.8, 20: 2.0, 21: 1.0}


@dataclass
class Tank:
    """`cool_share` of the water is at the bottom, at `cool` degrees. The rest is at `hot`."""

    hot: float = THERMOSTAT - 2
    cool: float = 30.0
    cool_share: float = 0.3
    _calls_for_heat: bool = True

    def celsius(self) -> float:
        """Return what the sensor shows, halfway up."""
        return round(self.cool if self.cool_share > 0.5 else self.hot, 1)

    def watts(self, *, has_power: bool) -> float:
        return 1000 * HEATER_KW * (has_power and self._calls_for_heat)

    def run(self, hours: float, hour_of_day: int, *, has_power: bool) -> None:
        self.hot -= LOSS_KW * hours / KWH_PER_KELVIN
        drawn = DRAWN_KW.get(hour_of_day, 0) * hours / (KWH_PER_KELVIN * (self.hot - COLD))
        if drawn := min(drawn, 1 - self.cool_share):
            self.cool += (COLD - self.cool) * drawn / (self.cool_share + drawn)
            self.cool_share += drawn
        kelvin = self.watts(has_power=has_power) / 1000 * hours / KWH_PER_KELVIN
        if self.cool_share:
            self.cool += kelvin / self.cool_share
        else:
            self.hot += kelvin
        if self.cool >= self.hot:
            self.hot += (self.cool - self.hot) * self.cool_share
            self.cool, self.cool_share = COLD, 0.0
        bottom = self.cool if self.cool_share > 0.05 else self.hot
        self._calls_for_heat = bottom < THERMOSTAT - BAND * (not self._calls_for_heat)
