"""Four weeks of statistics, from which Wattwhen learns the base load and a typical day's CO₂."""

from datetime import timedelta
from itertools import accumulate

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import (
    async_add_external_statistics,
    async_import_statistics,
)
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .generated import base_load_kw, solar_kw
from .sensor import CO2_UNIT
from .simulation import Simulation

HOUR = timedelta(hours=1)
HOURS = 28 * 24


def import_history(hass: HomeAssistant, simulation: Simulation) -> None:
    """Hand the recorder every hour up to the present one."""
    this_hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
    starts = [this_hour - back * HOUR for back in range(HOURS, 0, -1)]
    middles = [dt_util.as_local(start + HOUR / 2) for start in starts]

    co2 = StatisticMetaData(
        statistic_id="sensor.demo_co2",
        source="recorder",
        name=None,
        mean_type=StatisticMeanType.ARITHMETIC,
        has_sum=False,
        unit_class=None,
        unit_of_measurement=CO2_UNIT,
    )
    means = zip(starts, map(simulation.co2.at, middles), strict=True)
    async_import_statistics(hass, co2, [StatisticData(start=at, mean=mean) for at, mean in means])

    net = [base_load_kw(middle) - solar_kw(middle) for middle in middles]
    meters = {
        "bought": [max(0.0, kwh) for kwh in net],
        "sold": [max(0.0, -kwh) for kwh in net],
        "solar": [solar_kw(middle) for middle in middles],
    }
    for name, hourly in meters.items():
        meter = StatisticMetaData(
            statistic_id=f"{DOMAIN}:{name}",
            source=DOMAIN,
            name=f"{name.capitalize()} (generated)",
            mean_type=StatisticMeanType.NONE,
            has_sum=True,
            unit_class="energy",
            unit_of_measurement="kWh",
        )
        sums = zip(starts, accumulate(hourly), strict=True)
        async_add_external_statistics(
            hass, meter, [StatisticData(start=at, sum=total) for at, total in sums]
        )
