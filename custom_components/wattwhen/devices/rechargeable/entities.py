"""The sensors that show a battery's or a car's orders."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import PERCENTAGE
from homeassistant.util.dt import utcnow

from ...core.orders import MODES
from ..entities import KILOWATTS, Sensor
from .device import Rechargeable


def _order_details(battery: Rechargeable) -> dict[str, Any]:
    order, settings = battery.order(utcnow()), battery.settings
    full_kw = settings.discharge_kw if order.mode == "export" else settings.charge_kw
    return {
        "power_kw": order.kw,
        "power_percent": round(100 * order.kw / full_kw, 1) if full_kw else 0.0,
        "valid_until": order.valid_until,
        "overridden": battery.is_overridden(utcnow()),
    }


def _planned_level(battery: Rechargeable) -> float | None:
    kwh = battery.planned_kwh(utcnow())
    return None if kwh is None else round(battery.settings.percent(kwh), 1)


MODE_SENSOR: Sensor[Rechargeable] = Sensor(
    key="planned_mode",
    device_class=SensorDeviceClass.ENUM,
    options=list(MODES),
    value=lambda battery: battery.order(utcnow()).mode,
    attributes=_order_details,
)
ORDER_SENSORS: tuple[Sensor[Rechargeable], ...] = (
    MODE_SENSOR,
    Sensor(key="planned_power", **KILOWATTS, value=lambda battery: battery.order(utcnow()).kw),
    Sensor(
        key="planned_level",
        native_unit_of_measurement=PERCENTAGE,
        suggested_display_precision=0,
        value=_planned_level,
    ),
    Sensor(
        key="next_change",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda battery: (period := battery.next_change(utcnow())) and period.start,
        attributes=lambda battery: {"mode": (then := battery.next_change(utcnow())) and then.mode},
    ),
)
