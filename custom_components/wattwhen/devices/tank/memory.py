"""What water tanks remember across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import datetime

from ...core.learning.hot_water.tracker import Learned
from ..stored import Stored
from ..switched.memory import SwitchedMemory
from .sensors import Sensors


@dataclass(kw_only=True)
class TankMemory(SwitchedMemory):
    """Adds what has been learned of it."""

    learned: Learned = field(default_factory=Learned)
    # The litres and the temperature sensor behind that.
    learned_with: tuple[float, str] | None = None
    # What a water heater entity was last seen to be set to, in °C.
    setting: float | None = None
    sensors: Sensors = field(default_factory=Sensors)
    # The plan has held the heater back since the tank was last full.
    has_waited: bool = False
    # The days without a fill count from here at the earliest: when it was added, or last rested.
    at_work_since: datetime | None = None


@dataclass(kw_only=True)
class SharedMemory(Stored):
    """Whether the household is away, and when it has said that it will be back."""

    away: bool = False
    back_at: datetime | None = None
