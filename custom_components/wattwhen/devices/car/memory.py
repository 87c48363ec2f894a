"""What a car remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import datetime

from ...core.problem import Target
from ..rechargeable.memory import Order, RechargeableMemory


@dataclass(kw_only=True)
class Doubt:
    """A reading that does not fit the level, and is believed only once it has lasted."""

    kwh: float
    since: datetime
    # What has gone into the car since that reading.
    added_kwh: float = 0.0
    # It trails the meter, as a reading does that took a while to arrive.
    late: bool = False
    # It is higher than expected, but the charger could have got the car there.
    possible: bool = False


@dataclass(kw_only=True)
class Reading:
    """The last level that was believed, and what has happened since."""

    kwh: float
    at: datetime
    # The sensor and capacity behind it. With others it means nothing.
    source: tuple[str | None, float]
    hours_away: float = 0.0
    # It is from before a trip, so the level is only the usual one on arrival.
    outdated: bool = False
    # Whether all that was added since was metered, and when the last of it went in.
    metered: bool = True
    added_at: datetime | None = None
    doubt: Doubt | None = None


@dataclass(kw_only=True)
class PresenceMemory:
    """Whether the car is taken to be at its charger, and since when."""

    home: bool | None = None
    since: datetime | None = None
    # It was seen at home, which beats its usual hours until then.
    seen_until: datetime | None = None
    plug_lost_at: datetime | None = None


@dataclass(kw_only=True)
class MeterMemory:
    """The present power, and where the charger's energy counter stood."""

    kw: float = 0.0
    measured: bool = False
    counter: str | None = None
    counter_kwh: float | None = None
    counted_at: datetime | None = None
    # What has been assumed since the counter last moved, and since when it is expected to.
    assumed_kwh: float = 0.0
    expected_since: datetime | None = None
    minutes_between_counts: float = 0.0
    # A level reading already holds what the counter will report next.
    overtaken: bool = False


@dataclass(kw_only=True)
class Books:
    """Energy whose savings have not been counted yet."""

    kwh_by_slot: dict[datetime, float] = field(default_factory=dict)
    # A car that charged on arrival would have taken everything counted so far by this time.
    baseline_at: datetime | None = None
    # What it takes to put back the energy that the car gave the house.
    owed_kwh: float = 0.0


@dataclass(kw_only=True)
class CarMemory(RechargeableMemory):
    """A car's orders, its level, and where it is."""

    # The estimated level, and as of when.
    reckoned_kwh: float | None = None
    reckoned_at: datetime | None = None
    reading: Reading | None = None
    # What the plugged-in sensor last said.
    plugged_in: bool | None = None
    presence: PresenceMemory = field(default_factory=PresenceMemory)
    meter: MeterMemory = field(default_factory=MeterMemory)
    books: Books = field(default_factory=Books)
    # `target` is its next departure, in place of any usual one before it.
    target_is_departure: bool = False
    # The override is to last until the target is reached, so its end follows a new target.
    charges_to_target: bool = False
    # A target that passed unmet while the car stayed plugged in.
    overdue: Target | None = None
    # The time of the last target that the household was warned about.
    warned_about: datetime | None = None
    # The override that it was unplugged under, which a trip ends.
    left_under: Order | None = None
    # The car's own charge limit, as its sensor last gave it.
    limit_percent: float | None = None
    # The most power that the car has been seen to take, in each equal band of its level.
    taken_kw: list[float | None] = field(default_factory=list)
