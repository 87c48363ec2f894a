"""Devices with daily hours, as the registry lists them."""

from datetime import datetime
from typing import override

from homeassistant.const import UnitOfTime

from ...helpers.clock import local_day
from ..entities import Sensor
from ..kind import DeviceKind
from ..steering import Role
from ..switched.actions import ACTIONS
from ..switched.entities import switched_entities
from ..switched.planning import SwitchedPart
from ..switched.steering import SwitchedSteering
from .device import DailyHoursDevice
from .form import DailyHoursFlow
from .memory import DailyMemory


class DailySteering(SwitchedSteering[DailyHoursDevice]):
    """It is turned down before a tank is."""

    role = Role(name="switch", orders=("run", "pause"), fallback="run", on="run", off="pause")
    rank = 3

    @override
    def request(self, now: datetime) -> object:
        """A change by hand also ends with the day, and with the allowed hours."""
        return super().request(now), local_day(now), self.device.settings.allowed.include(now)


HOURS_TODAY = Sensor[DailyHoursDevice](
    key="hours_today",
    # It has no device class: a duration is what marks an appliance in the automation editor.
    native_unit_of_measurement=UnitOfTime.HOURS,
    suggested_display_precision=1,
    value=lambda device: round(device.hours_today, 2),
)

DAILY_HOURS = DeviceKind(
    name="daily_hours",
    section="switched",
    device=DailyHoursDevice,
    memory=DailyMemory,
    form=DailyHoursFlow,
    part=SwitchedPart,
    entities=(
        *switched_entities(DailyHoursDevice.ask_entity, list(DailyHoursDevice.states.values())),
        HOURS_TODAY,
    ),
    steering=DailySteering,
    actions=ACTIONS,
)
