"""Made-up prices, CO₂, sun and load of a house in southern Sweden, as functions of local time."""

import math
import random
from datetime import datetime

DAY_SECONDS = 86_400
ROOF_KW = 7.0
LATITUDE = math.radians(55.7)


def _weather(kind: str, time: datetime) -> float:
    """Return a level from 0 to 1 that drifts smoothly from one day's draw to the next."""
    day, part = divmod(time.timestamp() / DAY_SECONDS, 1)
    today, tomorrow = (random.Random(f"{kind} {day + ahead}").random() for ahead in (0, 1))
    return today + (tomorrow - today) * (1 - math.cos(math.pi * part)) / 2


def _bump(time: datetime, hour: float, width: float) -> float:
    """Return 1 at the hour, falling towards 0 over `width` hours on either side."""
    away = (time.hour + time.minute / 60 - hour + 12) % 24 - 12
    return math.exp(-((away / width) ** 2))


def _sun(time: datetime) -> float:
    """Return the sine of the sun's height, or 0 at night."""
    tilt = math.radians(-23.4) * math.cos(math.tau * (time.timetuple().tm_yday + 10) / 365)
    turn = math.tau * (time.timestamp() / DAY_SECONDS % 1 - 11.1 / 24)
    height = math.sin(LATITUDE) * math.sin(tilt)
    return max(0.0, height + math.cos(LATITUDE) * math.cos(tilt) * math.cos(turn))


def price(time: datetime) -> float:
    """Return a spot price in SEK/kWh: dear mornings and evenings, cheap wind and sun."""
    demand = 0.55 + 0.85 * _bump(time, 8, 1.9) + 1.35 * _bump(time, 18.3, 2.4)
    demand += 0.25 * _bump(time, 12.5, 4) - 0.3 * _bump(time, 3, 2.6)
    noise = random.Random(time.timestamp() // 900).uniform(-0.025, 0.025)
    wind = _weather("wind", time)
    return round(demand * (1.25 - 0.5 * wind) - 0.25 * wind - 0.7 * _sun(time) ** 2 + noise, 4)


def co2(time: datetime) -> float:
    """Return an intensity in g/kWh, lowest at midday, so that cost and climate disagree."""
    day = 120 + 45 * _bump(time, 19, 3) + 20 * _bump(time, 2, 4) - 65 * _bump(time, 12.5, 3.2)
    return round(day * (1.2 - 0.4 * _weather("wind", time)))


def solar_kw(time: datetime) -> float:
    """Return what the roof gives."""
    return ROOF_KW * _sun(time) * (1 - 0.5 * _weather("cloud", time))


def base_load_kw(time: datetime) -> float:
    """Return what the house uses beside the machines that Wattwhen plans."""
    breakfast = 9 if time.weekday() >= 5 else 7
    return 0.45 + 0.7 * _bump(time, breakfast, 1.2) + 1.5 * _bump(time, 18.5, 2)
