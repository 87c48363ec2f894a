"""Dishwasher cycles, as (minutes, watts), played on a plug."""

from homeassistant.util import dt as dt_util

from tests.integration.home import MINUTE

ECO = [(20, 2000), (50, 80), (15, 2000), (20, 40)]
QUICK = [(15, 2000), (20, 90)]


def kwh(cycle):
    return sum(minutes * watts for minutes, watts in cycle) / 60_000


async def run_cycle(home, cycle, *, to_the_end=True):
    for minutes, watts in cycle:
        home.power(watts)
        end = dt_util.utcnow() + minutes * MINUTE
        await home.jump_to(min(dt_util.utcnow() + 4 * MINUTE, end))
        await home.jump_to(end)
    if to_the_end:
        home.power(0)
        await home.run_until(dt_util.utcnow() + 90 * MINUTE, 30 * MINUTE)
