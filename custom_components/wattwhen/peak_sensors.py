"""The sensors of a home with a peak charge."""

import math
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import UnitOfEnergy

from .coordinator import Coordinator
from .devices.entities import KILOWATTS, Sensor


def _step(home: Coordinator) -> str | None:
    if not (status := home.sources.peak_status) or not status.step:
        return None
    from_kw, to_kw = status.step
    return f"{from_kw:g}+ kW" if to_kw is None else f"{from_kw:g}–{to_kw:g} kW"


def _step_details(home: Coordinator) -> dict[str, Any]:
    if not (status := home.sources.peak_status) or not status.step:
        return {}
    return {"from_kw": status.step[0], "to_kw": status.step[1], "fee": status.fee}


def _peak_details(home: Coordinator) -> dict[str, Any]:
    status = home.sources.peak_status
    return {"peaks_kw": list(status.peaks_kw), "fee": status.fee} if status else {}


def _room(home: Coordinator) -> float | None:
    status = home.sources.peak_status
    return status.room_kwh if status and math.isfinite(status.room_kwh) else None


def _room_details(home: Coordinator) -> dict[str, Any]:
    status = home.sources.peak_status
    return {"limit_kw": status.limit_kw if status and math.isfinite(status.limit_kw) else None}


PEAK_SENSORS: tuple[Sensor[Coordinator], ...] = (
    Sensor(
        key="billed_peak",
        **KILOWATTS,
        state_class=SensorStateClass.MEASUREMENT,
        exists=lambda home: bool(home.sources.peak_rules),
        value=lambda home: (status := home.sources.peak_status) and status.billed_kw,
        attributes=_peak_details,
    ),
    Sensor(
        key="capacity_step",
        exists=lambda home: any(rule.steps for rule in home.sources.peak_rules),
        value=_step,
        attributes=_step_details,
    ),
    Sensor(
        key="peak_room",
        device_class=SensorDeviceClass.ENERGY_STORAGE,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=1,
        exists=lambda home: bool(home.sources.peak_rules),
        value=_room,
        attributes=_room_details,
    ),
)
