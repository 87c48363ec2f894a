"""An on/off device's orders, for its switch."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import override

from ..steering import Abilities, Command, Seen, Steering
from .device import SwitchedDevice


class SwitchedSteering[D: SwitchedDevice](Steering[D]):
    """A relay has no half power, so turning it down is switching it off."""

    def __init__(self, device: D) -> None:
        super().__init__(device)
        if not device.settings.stays_on:
            # No water runs cold for it, so a restart need not cut a run or start one.
            self.role = replace(self.role, fallback=self.role.off, outlasts_restart=True)

    @override
    def command(self, now: datetime) -> Command | None:
        if (order := self.device.order(now)) is None:
            return None
        name = self.role.on if order else str(self.role.off)
        return Command(name=name, until=self.device.valid_until(now))

    @override
    def next_order(self, now: datetime) -> tuple[datetime, Command] | None:
        if (at := self.device.next_change(now)) is None:
            return None
        return at, Command(name=str(self.role.off) if self.device.is_on(now) else self.role.on)

    @override
    def request(self, now: datetime) -> object:
        return self.device.memory.request

    @override
    def adapt(self, abilities: Abilities | None, *, obeys: bool) -> None:
        self.device.unsteered = not obeys

    @override
    def see(self, seen: Seen) -> None:
        self.device.by_hand = seen.by_hand

    @override
    def followed(self, command: Command, now: datetime) -> None:
        self.device.seen_off_at = now if command.name == self.role.off else None

    @override
    def drawn_kw(self, now: datetime) -> float:
        if not self.device.order(now):
            return 0.0
        measured = self.device.measured_kw()
        return self.device.kw if measured is None else measured

    @override
    def turn_down(self, kw: float, now: datetime, until: datetime, *, for_fuse: bool) -> float:
        device, drawn = self.device, self.drawn_kw(now)
        run = timedelta(minutes=device.settings.shortest_run_minutes)
        has_just_begun = now - (device.memory.usage.switched_at or now - run) < run
        # Neither a request nor a shortest run gives way to a capacity step, but both to the fuse.
        if drawn < device.kw / 4 or (not for_fuse and (device.on_until(now) or has_just_begun)):
            return 0.0
        device.turned_down_until = until
        device.changed()
        return drawn
