"""The simulated roof's forecast, for the Energy dashboard and for Wattwhen."""

from datetime import timedelta

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .generated import solar_kw

HOUR = timedelta(hours=1)


async def async_get_solar_forecast(
    _hass: HomeAssistant, _entry_id: str
) -> dict[str, dict[str, float]]:
    """Return three days of watt-hours, each under its hour's start."""
    midnight = dt_util.as_utc(dt_util.start_of_local_day())
    hours = (midnight + hour * HOUR for hour in range(72))
    return {
        "wh_hours": {hour.isoformat(): round(1000 * solar_kw(hour + HOUR / 2)) for hour in hours}
    }
