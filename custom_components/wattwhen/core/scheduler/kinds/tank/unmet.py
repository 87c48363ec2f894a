"""What a plan fails to do for a tank, with the reason."""

from collections.abc import Iterator

import numpy as np

from ....devices.tank import Tank
from ....plan import Unmet
from ....slots import Slots
from ...inputs.arrays import NEAR_ENOUGH, Floats


def unmet_of(
    tank: Tank, slots: Slots, short: Floats, short_at_end: float, *, is_held_back: bool
) -> Iterator[Unmet]:
    """Name its shortfalls in kWh. `is_held_back` says that it may not heat whenever it needs to."""
    why = "the tank or its heater is too small for what is drawn"
    if is_held_back:
        why = "its windows, its pauses or the import limit leave too little time to heat"
    if len(late := np.flatnonzero(short > NEAR_ENOUGH)):
        only_at_first = late[-1] == len(late) - 1 < slots.count - 1
        starts_low = only_at_first and tank.initial_kwh < np.ravel(tank.min_kwh)[0]
        reason = (
            f"It is up to {short.max():.3g} kWh short of hot water for "
            f"{len(late) * slots.minutes} minutes, first at "
            f"{slots.time(int(late[0])):%Y-%m-%d %H:%M} UTC: "
            f"{'it starts below its minimum' if starts_low else why}."
        )
        yield Unmet(name=tank.name, reason=reason, cause="target")
    if short_at_end > NEAR_ENOUGH:
        reason = f"It ends {short_at_end:.3g} kWh below its final level: {why}."
        yield Unmet(name=tank.name, reason=reason, cause="final_level")
