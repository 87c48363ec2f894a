"""The orders that a battery can be given in each slot, and what each asks of it."""

from dataclasses import dataclass

import numpy as np

from ...devices.battery import NEGLIGIBLE_KW, Battery, Inverter, Mode, Override
from ..inputs.arrays import IDLE, Flags, Floats
from ..kinds.battery.limits import Limits, top_kwh
from .surroundings import Surroundings

# The powers on offer, as shares of the most that the battery and the grid allow.
CHARGE_SHARES = (1.0, 0.4)
EXPORT_SHARES = (1.0,)
# A power that a grid limit cuts goes down in steps of this share of the full power, so that it
# does not follow every ripple of the forecast.
POWER_STEP = 0.05
FINEST_KW = 0.01
# Shares of the capacity. A level this near a bound is at it, since sensors give whole per cent.
AT_BOUND = 0.005
# There is no point in an order that can move less than this.
WORTH_MOVING = 0.015
# A level this far past the reserve or the highest level shows that the inverter does not stop.
PAST_BOUND = 0.025

# One order on the menu: its mode, its power in each slot, and the slots that allow it.
Column = tuple[Mode, Floats, Flags]


@dataclass(frozen=True)
class Menu:
    """Each array has a row for each slot, and a column for each of `modes`, `serve_house` first."""

    modes: tuple[Mode, ...]
    kw: Floats
    allowed: Flags
    # An order makes sense only while the level lies between these two.
    above: Floats
    below: Floats

    def columns(self, *modes: Mode) -> Flags:
        return np.array([mode in modes for mode in self.modes])

    def senseless(self, slots: slice, levels: Floats) -> Flags:
        """Tell where an order makes no sense, by slot, order and level."""
        outside = (levels <= self.above[slots, :, None]) | (levels >= self.below[slots, :, None])
        if "hold" in self.modes:
            # Holding always makes sense where the battery cannot be left to itself.
            outside[:, self.modes.index("hold")] &= ~outside[:, 0] & self.allowed[slots, :1]
        return outside


def round_down(kw: Floats | float, step: float = FINEST_KW) -> Floats:
    """Return a power as it is published, which is never more than there is room for."""
    return np.asarray(np.floor(np.floor(np.maximum(kw, 0) / step + 1e-6) * step * 100 + 1e-6) / 100)


def charges_gently(battery: Battery) -> bool:
    """Tell whether it can be given a low power, and has no goal that may need a high one."""
    has_goal = battery.targets or battery.final_kwh or battery.override
    return bool(battery.inverter and battery.inverter.takes_power and not has_goal)


def menu_of(battery: Battery, inverter: Inverter, limits: Limits, around: Surroundings) -> Menu:
    """Return what may be ordered. An override leaves one order in each of its slots."""
    count = len(around.sun)
    # A target may need all the power that there is room for.
    step = 0.0 if battery.targets or battery.final_kwh else POWER_STEP
    fuse_room = (around.import_limit - around.grid_at_rest) / around.hours
    # A power that fills a peak's room on the forecast is too risky to be ordered at all.
    at_rest = around.highest_grid_at_rest if charges_gently(battery) else around.grid_at_rest
    peak_room = (around.free_import - at_rest) / around.hours
    export_room = (around.export_limit + around.grid_at_rest) / around.hours
    if inverter.shared_kw is not None:
        export_room = np.minimum(export_room, (around.passable_sun - around.sun) / around.hours)
        fuse_room = np.minimum(fuse_room, (around.passable_sun + around.sun) / around.hours)

    always, no_power = np.full(count, True), np.zeros(count)
    has: dict[Mode, bool] = {
        "serve_house": True,
        "hold": inverter.can_hold,
        "store_sun": inverter.can_store_sun,
    }
    orders: list[Column] = [(mode, no_power, always) for mode in has if has[mode]]
    if battery.may_charge_from_grid:
        room = np.minimum(fuse_room, peak_room)
        powers = _powers(inverter, battery.charge_kw, room, step, CHARGE_SHARES)
        orders += [("charge", kw, around.may_charge & (kw > NEGLIGIBLE_KW)) for kw in powers]
    if battery.may_export:
        powers = _powers(inverter, battery.discharge_kw, export_room, POWER_STEP, EXPORT_SHARES)
        may_export = around.may_export & (around.export_limit > 0)
        orders += [("export", kw, may_export & (kw > NEGLIGIBLE_KW)) for kw in powers]
    if battery.override and limits.overridden:
        forced = np.arange(count) < limits.overridden
        orders = [(mode, kw, allowed & ~forced) for mode, kw, allowed in orders]
        orders.append((*_forced(battery, battery.override, fuse_room, export_room), forced))

    modes = tuple(mode for mode, _, _ in orders)
    above, below = zip(*(_sensible_levels(battery, mode, around) for mode in modes), strict=True)
    menu = Menu(
        modes=modes,
        kw=np.column_stack([kw for _, kw, _ in orders]),
        allowed=np.column_stack([allowed for _, _, allowed in orders]),
        above=np.column_stack(above),
        below=np.column_stack(below),
    )
    menu.above[: limits.overridden], menu.below[: limits.overridden] = -np.inf, np.inf
    return menu


def asked_kwh(
    battery: Battery, menu: Menu, around: Surroundings, sun: Floats, load: Floats
) -> Floats:
    """Return what each order has the battery take, unless it is full or empty. Giving is negative.

    `sun` and `load` are by slot and outcome. The result is by slot, outcome and order.
    """
    passable = around.passable_sun[:, None]
    most_out = np.full(sun.shape, battery.discharge_kw * around.hours)
    if battery.inverter and battery.inverter.shared_kw is not None:
        spare = sun - np.minimum(load, passable)
        most_out = np.clip(passable - sun, 0, most_out)
    else:
        spare = np.minimum(sun, passable) - load
    signs = menu.columns("charge") * 1.0 - menu.columns("export")
    asked = (
        (menu.kw * signs * around.hours)[:, None, :]
        + spare[..., None] * menu.columns("serve_house")
        + np.maximum(spare, 0)[..., None] * menu.columns("store_sun")
    )
    asked = np.clip(asked, -most_out[..., None], battery.charge_kw * around.hours)
    return np.where(np.abs(asked) > IDLE, asked, 0.0)


def level_change(battery: Battery, kwh: Floats) -> Floats:
    """Return how the level changes as the battery takes some energy or, if negative, gives it."""
    return np.minimum(kwh * battery.charge_efficiency, kwh / battery.discharge_efficiency)


def _powers(
    inverter: Inverter, full_kw: float, room: Floats, step: float, shares: tuple[float, ...]
) -> list[Floats]:
    if not inverter.takes_power:
        return [round_down(np.where(room >= full_kw, full_kw, 0.0))]
    most = round_down(np.minimum(room, full_kw), max(step * full_kw, FINEST_KW))
    return [round_down(share * most) for share in shares]


def _forced(
    battery: Battery, override: Override, fuse_room: Floats, export_room: Floats
) -> tuple[Mode, Floats]:
    """Return an override's mode, and as much of its power as there is room for."""
    if override.mode or not override.kw:
        return override.mode or "hold", np.zeros(len(fuse_room))
    if override.kw > 0:
        return "charge", round_down(np.minimum(min(override.kw, battery.charge_kw), fuse_room))
    return "export", round_down(np.minimum(min(-override.kw, battery.discharge_kw), export_room))


def _sensible_levels(battery: Battery, mode: Mode, around: Surroundings) -> tuple[Floats, Floats]:
    """Return the levels between which a mode makes sense in each slot.

    An inverter stops by itself when it is full or empty, but it may not know of the reserve or
    the highest level. At those it is held. Sun that was not forecast would then be lost, so by
    day an empty battery serves the house until its level shows that the inverter does not stop.
    """
    size, reserve, top = battery.capacity_kwh, battery.min_kwh, top_kwh(battery)
    above, below = np.full(len(around.sun), -np.inf), np.full(len(around.sun), np.inf)
    by_day, spare_sun = around.sun > 0, around.sun > around.load
    if mode == "charge":
        below[:] = top - WORTH_MOVING * size
    if mode == "export":
        above[:] = reserve + WORTH_MOVING * size
    if battery.inverter and not battery.inverter.can_hold:
        return above, below
    if mode == "serve_house" and reserve > 0:
        above[~spare_sun] = reserve + size * np.where(by_day, -PAST_BOUND, AT_BOUND)[~spare_sun]
    if mode in ("serve_house", "store_sun") and top < size:
        below[by_day] = top + size * np.where(spare_sun, -AT_BOUND, PAST_BOUND)[by_day]
    if mode == "hold":
        # Where nothing is left to hold, holding could only turn the sun away.
        above[by_day & ~spare_sun] = reserve + AT_BOUND * size
    return above, below
