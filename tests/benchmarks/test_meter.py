from datetime import UTC, datetime

import numpy as np
import pytest

from benchmarks.meter.batteries import live
from benchmarks.meter.inverter import Inverter, alone, perfect, settled_bill
from benchmarks.meter.revisions import WORKING_TREE
from benchmarks.meter.weeks import PER_DAY, Week, Zone


def test_a_battery_that_obeys_pays_less_than_alone_and_no_less_than_perfect():
    hour = np.arange(5 * PER_DAY) % PER_DAY / 4
    sun = np.maximum(1 - ((hour - 12) / 3) ** 2, 0)
    week = Week(
        zone=Zone("UTC", 25, 0.05),
        start=datetime(2026, 1, 10, tzinfo=UTC),
        slots=range(2 * PER_DAY + 12, 2 * PER_DAY + 28),
        spot=np.where((hour >= 3) & (hour < 5), 0.02, 0.4),
        load=np.full(len(hour), 2.0),
        sun=sun,
        sun_forecast=sun,
    )
    inverter = Inverter(first_kwh=1.0)
    lived = WORKING_TREE.run(live, week, inverter)
    bill = settled_bill(week, inverter, lived.grid_kw, lived.last_kwh)
    assert lived.statuses == {"ok"}
    # The 9 kWh that fit are bought at 0.075, and what comes out of them saves 0.55 each.
    gain = 9 * (0.55 * inverter.one_way - 0.075 / inverter.one_way)
    assert alone(week, inverter) - perfect(week, inverter) == pytest.approx(gain, abs=0.01)
    assert perfect(week, inverter) - 1e-6 <= bill < alone(week, inverter) - 0.95 * gain
