"""What the household entered for an appliance, with every default in one place."""

from dataclasses import dataclass
from datetime import time, timedelta

from homeassistant.const import WEEKDAYS

from ...core.learning.kinds import Kind
from ...core.problem import Phase
from ...helpers.answers import FromForm
from ...helpers.clock import DailyHours


@dataclass(frozen=True, kw_only=True)
class ApplianceSettings(FromForm):
    """One appliance."""

    kind: Kind
    power_sensor: str | None = None
    state_sensor: str | None = None
    weekdays: tuple[str, ...] = tuple(WEEKDAYS)
    allowed_from: time = time(7)
    allowed_until: time = time(23)
    ready_by: time | None = None
    after: str | None = None
    # The longest that the washing may lie between the end of `after` and this one's start.
    longest_gap_minutes: float = 180
    # The appliances that it must not run together with, as on a shared circuit.
    not_with: tuple[str, ...] = ()
    # A load with no deadline is finished within this time.
    longest_wait_hours: float = 24
    always_ready: bool = False
    phases: tuple[Phase, ...] = ()
    spread_minutes: float | None = None
    usual_start: time | None = None

    @property
    def hours(self) -> DailyHours:
        return DailyHours(self.allowed_from, self.allowed_until)

    @property
    def longest_gap(self) -> timedelta:
        return timedelta(minutes=self.longest_gap_minutes)

    @property
    def longest_wait(self) -> timedelta:
        return timedelta(hours=self.longest_wait_hours)

    @property
    def sees_starts(self) -> bool:
        return bool(self.power_sensor or self.state_sensor)

    @property
    def flexible(self) -> bool:
        return any(phase.flexible for phase in self.phases)

    @property
    def metered(self) -> bool:
        """Whether its plug shows whole cycles. A flexible run is cut up by its pauses."""
        return bool(self.power_sensor) and not self.flexible
