"""The settings that every on/off device has."""

from dataclasses import dataclass

from ...helpers.answers import FromForm


@dataclass(frozen=True, kw_only=True)
class SwitchedSettings(FromForm):
    """`kw` stands until the power has been measured."""

    switch: str
    power_sensor: str | None = None
    kw: float = 1.0
    shortest_run_minutes: float = 30
    shortest_pause_minutes: float = 30
    # Whether it is switched on, rather than off, when it is handed back.
    stays_on: bool = True
