"""What the household entered in a water tank's form."""

from dataclasses import dataclass
from datetime import datetime, time

from ...helpers.clock import DAY, DailyHours, local_day, weekday
from ..switched.settings import SwitchedSettings


@dataclass(frozen=True, kw_only=True)
class TankSettings(SwitchedSettings):
    """A water heater entity may bring its own temperature."""

    litres: float
    temperature_sensor: str | None = None
    kw: float = 3.0
    days_to_watch: float = 14
    # When the tank runs a disinfection of its own.
    disinfection_days: tuple[str, ...] = ()
    disinfection_from: time = time(1)
    disinfection_until: time = time(6)

    @property
    def thermometer(self) -> str:
        return self.temperature_sensor or self.switch

    def disinfects_until(self, now: datetime) -> datetime | None:
        """Return when a disinfection that is under way ends."""
        if not self.disinfection_days:
            return None
        hours, today = DailyHours(self.disinfection_from, self.disinfection_until), local_day(now)
        begun = (hours.on(d) for d in (today - DAY, today) if weekday(d) in self.disinfection_days)
        return next((end for start, end in begun if start <= now < end), None)
