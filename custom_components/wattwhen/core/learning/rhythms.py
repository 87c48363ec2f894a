"""How each kind of appliance behaves on a plug: what the detector may assume of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from .kinds import Kind
from .sampling import MOST_WATTS, STEPS_PER_MINUTE, Step

_SPIN_WATTS = 70
_HEATER_WATTS = 1200


def _has_heated(run: Sequence[Step]) -> bool:
    """Tell whether a dishwasher is past its cold pre-wash. Small ones heat with 700 W."""
    return sum(1 for watts in run if watts and watts > 500) >= 2 * STEPS_PER_MINUTE


def _has_spun(run: Sequence[Step]) -> bool:
    """Tell whether a washer's last minutes hold a spin: well above tumbling, below heating."""
    known = [watts for watts in run if watts is not None]
    minutes = [
        sum(known[at : at + STEPS_PER_MINUTE]) / STEPS_PER_MINUTE
        for at in range(0, len(known), STEPS_PER_MINUTE)
    ]
    if len(minutes) < 15:
        return False
    return max(1.8 * median(minutes), _SPIN_WATTS) < max(minutes[-10:]) < _HEATER_WATTS


@dataclass(frozen=True, kw_only=True, slots=True)
class Rhythm:
    """One kind's timings, in minutes."""

    # Work with rests no longer than this is one bout.
    rest: float
    # Brief work up to this long before the first real bout, such as draining, is the start.
    lead_in: float
    # The longest pause within a run, before and after `may_be_done` holds for it.
    pause: float
    late_pause: float
    may_be_done: Callable[[Sequence[Step]], bool] = lambda _: True
    # Once it may be done, this long at standby, without even a valve open, also ends it.
    late_standby: float | None = None
    # Whether brief work after it may be done is tumbling against creases, not part of the run.
    tumbles: bool = False
    # A low, level draw for this long is standby, not work.
    level: float | None = 120
    longest: float = 12 * 60
    least_kwh: float
    # Large dryers draw 5,600 W. More is a glitch, such as a full 16-bit register: 6,553.5 W.
    most_watts: float = 6000


RHYTHMS: Mapping[Kind, Rhythm] = {
    "dishwasher": Rhythm(
        rest=1.5, lead_in=6, pause=50, late_pause=35, may_be_done=_has_heated, least_kwh=0.1
    ),
    "washer": Rhythm(
        rest=1.5,
        lead_in=4,
        pause=20,
        late_pause=7,
        may_be_done=_has_spun,
        late_standby=3.5,
        tumbles=True,
        least_kwh=0.03,
    ),
    "dryer": Rhythm(rest=0.5, lead_in=1.5, pause=5, late_pause=5, tumbles=True, least_kwh=0.05),
    "other": Rhythm(
        rest=1.5,
        lead_in=2,
        pause=15,
        late_pause=15,
        level=None,
        longest=24 * 60,
        least_kwh=0.01,
        most_watts=MOST_WATTS,
    ),
}
