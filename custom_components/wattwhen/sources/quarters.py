"""The one shape that every source is brought into: a value per quarter-hour of UTC."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from ..core.slots import Slots

SECONDS = 900
HOUR_SECONDS = 3600
PER_HOUR = 4
PER_DAY = 96
# The size of a cache by quarter-hour: it holds a plan, and the days that are costed afterwards.
KEPT_QUARTERS = 7 * PER_DAY

# A value for each quarter-hour. These are numbered from 1970, so that the hour which is repeated
# in autumn gets numbers of its own.
type Quarters = dict[int, float]
# From and until, in seconds since 1970, and the value in between.
type Period = tuple[float, float, float]


def quarter_at(moment: datetime) -> int:
    """Return the quarter-hour that contains a moment."""
    return int(moment.timestamp() // SECONDS)


def start_of(quarter: int, zone: tzinfo = UTC) -> datetime:
    """Return when a quarter-hour begins."""
    return datetime.fromtimestamp(quarter * SECONDS, zone)


def quarters_of(slots: Slots) -> list[int]:
    """Return the quarter-hour in which each slot begins."""
    first, seconds = slots.start.timestamp(), slots.minutes * 60
    return [int((first + slot * seconds) // SECONDS) for slot in range(slots.count)]


def quarters_on(day: date, zone: tzinfo) -> range:
    """Return a day's 92, 96 or 100 quarter-hours."""
    first, last = (datetime.combine(day + timedelta(days=n), time(), zone) for n in (0, 1))
    return range(quarter_at(first), quarter_at(last))


def hour_of(quarter: int, zone: tzinfo) -> range:
    """Return the four quarter-hours of a clock hour. Adelaide's begin at half past UTC's."""
    first = quarter - start_of(quarter, zone).minute * 60 // SECONDS
    return range(first, first + PER_HOUR)


def from_periods(periods: Iterable[Period], within: range) -> Quarters:
    """Return each quarter-hour's mean over the periods that touch it."""
    sums: defaultdict[int, float] = defaultdict(float)
    covered: defaultdict[int, float] = defaultdict(float)
    for start, end, value in periods:
        first, last = int(start // SECONDS), -int(-end // SECONDS)
        for quarter in range(max(first, within.start), min(last, within.stop)):
            share = (min(end, (quarter + 1) * SECONDS) - max(start, quarter * SECONDS)) / SECONDS
            sums[quarter] += value * share
            covered[quarter] += share
    return {quarter: sums[quarter] / share for quarter, share in covered.items() if share > 0}


def since(values: Quarters, first: int) -> Quarters:
    """Forget what came before a quarter-hour."""
    return {quarter: value for quarter, value in values.items() if quarter >= first}
