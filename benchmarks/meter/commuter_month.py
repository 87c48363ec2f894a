"""A month of a home with a commuter's car. It imports nothing of Wattwhen, to run any revision."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .home import IMPORT, Home, open_home, simulate
from .weeks import HOURS, Floats, Site, Week, read_week

LEVEL, PLUG, CHARGER = "sensor.car_level", "binary_sensor.car_plug", "sensor.charger_energy"
CAPACITY_KWH, TARGET_KWH, EFFICIENCY = 60.0, 48.0, 0.9
# While the car is away or full, nothing depends on the plan, and it is made only this often.
IDLE_QUARTERS = 8


class Commuter:
    """Away 07–17 on weekdays and 11–15 at weekends, for 6 to 22 kWh. Wants 80 % at 07:00."""

    energy_sources = ()

    def __init__(self, week: Week, charge_kw: float) -> None:
        self.week, self.charge_kw = week, charge_kw
        self.kwh = 36.0
        self.short_kwh = 0.0
        data = {"level_sensor": LEVEL, "plugged_sensor": PLUG, "capacity_kwh": CAPACITY_KWH}
        data |= {"charge_kw": charge_kw, "advanced": {"efficiency_percent": 100 * EFFICIENCY}}
        self.subentry = {"subentry_type": "car", "title": "Car", "data": data}

    def is_home(self, slot: int) -> bool:
        local = self.week.local(slot)
        return local.hour not in (range(7, 17) if local.weekday() < 5 else range(11, 15))

    def drive(self, slot: int) -> None:
        """Note what is missing at 07:00, and take each day's trip out as the car leaves."""
        local = self.week.local(slot)
        if (local.hour, local.minute) == (7, 0):
            self.short_kwh += max(TARGET_KWH - self.kwh, 0.0)
        if self.is_home(slot - 1) and not self.is_home(slot):
            self.kwh -= np.random.default_rng(local.toordinal()).uniform(6, 22)

    def charge(self, slot: int, kw: float, until_kwh: float = CAPACITY_KWH) -> float:
        room_kw = max(until_kwh - self.kwh, 0.0) / EFFICIENCY / HOURS
        kw = min(kw, self.charge_kw, room_kw) if self.is_home(slot) else 0.0
        self.kwh += kw * HOURS * EFFICIENCY
        return kw

    def report(self, home: Home, slot: int) -> None:
        percent = f"{100 * self.kwh / CAPACITY_KWH:.1f}"
        home.hass.states.async_set(LEVEL, percent, {"unit_of_measurement": "%"})
        home.hass.states.async_set(PLUG, "on" if self.is_home(slot) else "off")

    def obey(self, home: Home, slot: int, others_kw: float) -> float:
        ordered = home.slot == slot and home.state("sensor.car_planned_mode") == "charge"
        kw = self.charge(slot, float(home.state("sensor.car_planned_power")) if ordered else 0.0)
        home.statistics.meter(CHARGER, slot, kw)
        return kw


@dataclass(frozen=True)
class Lived:
    """The meter's power in each quarter, the car's last level, and all it lacked at 07:00."""

    grid_kw: Floats
    last_kwh: float
    short_kwh: float
    failed: bool = False


def on_arrival(week: Week, charge_kw: float) -> Lived:
    """Charge at full power from the moment the car comes home."""
    car, grid_kw = Commuter(week, charge_kw), []
    for slot in week.slots:
        car.drive(slot)
        grid_kw.append(week.load[slot] + car.charge(slot, charge_kw, TARGET_KWH))
    return Lived(np.array(grid_kw), car.kwh, car.short_kwh)


def planned(
    data: Path,
    site: Site,
    charge_kw: float,
    options: Mapping[str, Mapping[str, Any]],
    country: str,
    support: tuple[float, float] | None,
) -> Lived:
    """The job that a revision runs. With `support`, the price sensor has taken it off already."""
    week = read_week(data, site)
    if support:
        threshold, share = support
        hourly = week.spot.reshape(-1, 4).mean(axis=1).repeat(4)
        week = replace(week, spot=week.spot - share * np.maximum(hourly - threshold, 0))

    async def job() -> Lived:
        car, grid_kw = Commuter(week, charge_kw), []
        house = {"house": {"device_meters": [CHARGER]}}
        async with open_home(week, [car], {**options, **house}) as home:
            home.hass.config.country = country
            (entry,) = home.hass.config_entries.async_entries("wattwhen")
            await home.hass.config_entries.async_reload(entry.entry_id)
            home.statistics.five_minutes.add(IMPORT)
            for slot in week.slots:
                car.drive(slot)
                waiting = car.is_home(slot) and car.kwh < TARGET_KWH - 0.03
                if waiting or slot % IDLE_QUARTERS == 0:
                    await home.begin(slot)
                grid_kw.append(home.live(slot))
            failed = "failed" in home.history["sensor.wattwhen_plan_status"]
        return Lived(np.array(grid_kw), car.kwh, car.short_kwh, failed)

    return simulate(job)
