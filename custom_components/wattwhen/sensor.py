"""The plan as sensors. Whole plans are too large for attributes, and travel in responses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    PERCENTAGE,
    UnitOfElectricCurrent,
    UnitOfMass,
    UnitOfPower,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.dt import utcnow

from .const import SLOT_MINUTES
from .coordinator import STATUSES, Coordinator, WattwhenEntry
from .core.orders import MODES
from .core.slots import Slots
from .devices.appliance.appliance import RUN_STATES, Appliance
from .devices.car.car import Car
from .devices.device import Device
from .devices.rechargeable.device import Battery
from .entity import WattwhenEntity, add_entities
from .helpers.plain import plain
from .sources import Outlook

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description[Subject](SensorEntityDescription):
    """`money_unit` has a place for the currency."""

    value: Callable[[Subject], Any]
    attributes: Callable[[Subject], Mapping[str, Any]] = lambda _: {}
    exists: Callable[[Subject], bool] = lambda _: True
    money_unit: str | None = None


_MONEY: dict[str, Any] = {
    "device_class": SensorDeviceClass.MONETARY,
    "money_unit": "{}",
    "suggested_display_precision": 2,
}
_KG: dict[str, Any] = {
    "native_unit_of_measurement": UnitOfMass.KILOGRAMS,
    "device_class": SensorDeviceClass.WEIGHT,
    "suggested_display_precision": 1,
}
_KW: dict[str, Any] = {
    "native_unit_of_measurement": UnitOfPower.KILO_WATT,
    "device_class": SensorDeviceClass.POWER,
    "suggested_display_precision": 2,
}


def _present(home: Coordinator) -> Outlook | None:
    return home.sources.outlook(Slots.containing(utcnow(), SLOT_MINUTES, 1))


def _status_details(home: Coordinator) -> dict[str, Any]:
    planned = home.data
    return {
        "troubles": home.troubles,
        "unmet": [f"{each.name}: {each.reason}" for each in planned.unmet] if planned else [],
        "planned_at": planned and planned.at,
        "prices_known_until": planned and planned.outlook.known_until,
    }


def _price_details(home: Coordinator) -> dict[str, Any]:
    now = _present(home)
    return {"estimated": now.estimated[0], "export_price": now.export_price[0]} if now else {}


def _cost_details(appliance: Appliance) -> dict[str, Any]:
    names = ("worst_cost", "good_from", "good_until")
    return {name: appliance.advice and getattr(appliance.advice.costs, name) for name in names}


def _run_details(appliance: Appliance) -> dict[str, Any]:
    run = appliance.memory.run
    return {
        "ready_by": run and run.ready_by,
        "deadline_at_risk": bool(run and run.warned),
        "finished": appliance.finished,
    }


def _habit_details(appliance: Appliance) -> dict[str, Any]:
    habit = appliance.learned.habit
    return {
        "runs": habit.runs,
        "lateness_minutes": habit.lateness_minutes,
        "follows_advice": habit.follows_advice,
        "pinned": appliance.settings.spread_minutes is not None,
    }


def _order_details(battery: Battery) -> dict[str, Any]:
    order = battery.order(utcnow())
    return {
        "power_kw": order.kw,
        "valid_until": order.valid_until,
        "overridden": order is battery.memory.override,
    }


def _planned_level(battery: Battery) -> float | None:
    kwh = battery.planned_kwh(utcnow())
    return None if kwh is None else round(battery.settings.percent(kwh), 1)


HOME: tuple[Description[Coordinator], ...] = (
    Description(
        key="plan_status",
        device_class=SensorDeviceClass.ENUM,
        options=list(STATUSES),
        value=lambda home: home.status,
        attributes=_status_details,
    ),
    Description(
        key="price",
        money_unit="{}/kWh",
        suggested_display_precision=2,
        state_class=SensorStateClass.MEASUREMENT,
        value=lambda home: now.import_price[0] if (now := _present(home)) else None,
        attributes=_price_details,
    ),
    Description(
        key="expected_cost", **_MONEY, value=lambda home: home.data and home.data.plan.cost
    ),
    Description(key="expected_co2", **_KG, value=lambda home: home.data and home.data.plan.co2_kg),
    Description(
        key="money_saved",
        **_MONEY,
        state_class=SensorStateClass.TOTAL,
        value=lambda home: home.memory.savings.money,
    ),
    Description(
        key="co2_saved",
        **_KG,
        state_class=SensorStateClass.TOTAL,
        value=lambda home: home.memory.savings.co2_kg,
    ),
)

APPLIANCE: tuple[Description[Appliance], ...] = (
    # It has no attributes: a write to it, near its moment, would cancel a time trigger.
    Description(
        key="recommended_start",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda appliance: appliance.shown_advice and appliance.shown_advice.start,
    ),
    Description(
        key="expected_finish",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda appliance: steps[-1].end if (steps := appliance.steps) else None,
    ),
    Description(
        key="run_state",
        device_class=SensorDeviceClass.ENUM,
        options=list(RUN_STATES),
        value=lambda appliance: appliance.state,
        attributes=_run_details,
    ),
    Description(
        key="expected_cost",
        **_MONEY,
        value=lambda appliance: appliance.advice and appliance.advice.costs.cost,
        attributes=_cost_details,
    ),
    Description(
        key="saving",
        **_MONEY,
        value=lambda appliance: appliance.advice and appliance.advice.costs.saving,
    ),
    Description(
        key="start_spread",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.MINUTES,
        suggested_display_precision=0,
        value=lambda appliance: appliance.learned.spread_minutes,
        attributes=_habit_details,
    ),
    Description(
        key="planned_phase",
        exists=lambda appliance: appliance.settings.flexible,
        value=lambda appliance: (
            (step.name or "pause") if (step := appliance.step_at(utcnow())) else "off"
        ),
    ),
    Description(
        key="planned_power",
        **_KW,
        exists=lambda appliance: appliance.settings.flexible,
        value=lambda appliance: step.kw if (step := appliance.step_at(utcnow())) else 0.0,
    ),
)

BATTERY: tuple[Description[Battery], ...] = (
    Description(
        key="planned_mode",
        device_class=SensorDeviceClass.ENUM,
        options=list(MODES),
        value=lambda battery: battery.order(utcnow()).mode,
        attributes=_order_details,
    ),
    Description(key="planned_power", **_KW, value=lambda battery: battery.order(utcnow()).kw),
    Description(
        key="planned_level",
        native_unit_of_measurement=PERCENTAGE,
        suggested_display_precision=0,
        value=_planned_level,
    ),
    Description(
        key="next_change",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda battery: (period := battery.next_change(utcnow())) and period.start,
        attributes=lambda battery: {"mode": (then := battery.next_change(utcnow())) and then.mode},
    ),
    Description(
        key="planned_current",
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.AMPERE,
        suggested_display_precision=0,
        exists=lambda battery: isinstance(battery, Car),
        value=lambda car: round(car.amperes(utcnow()), 1) if isinstance(car, Car) else None,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the sensors of the home and of each device."""
    home = entry.runtime_data
    pairs: list[tuple[Any, Description[Any]]] = [
        *((home, each) for each in HOME),
        *((appliance, each) for appliance in home.household.appliances for each in APPLIANCE),
        *((battery, each) for battery in home.household.batteries for each in BATTERY),
    ]
    sensors = (Sensor(home, subject, each) for subject, each in pairs if each.exists(subject))
    add_entities(entry, add, sensors)


class Sensor[Subject: Coordinator | Device](WattwhenEntity[Subject], SensorEntity):
    """Shows what its description picks out."""

    entity_description: Description[Subject]
    _unrecorded_attributes = frozenset({"planned_at", "valid_until", "prices_known_until"})

    @property
    @override
    def native_value(self) -> Any:
        if self.entity_description.money_unit and not self.coordinator.memory.savings.currency:
            # A value in a guessed currency would spoil the long-term statistics.
            return None
        value = self.entity_description.value(self.subject)
        return value if isinstance(value, datetime) else plain(value)

    @property
    @override
    def native_unit_of_measurement(self) -> str | None:
        if unit := self.entity_description.money_unit:
            return unit.format(
                self.coordinator.memory.savings.currency or self.hass.config.currency
            )
        return super().native_unit_of_measurement

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        attributes: dict[str, Any] = plain(self.entity_description.attributes(self.subject))
        return attributes

    @property
    @override
    def attribution(self) -> str | None:
        if self.entity_description.key == "expected_co2" and self.coordinator.data:
            return "; ".join(self.coordinator.data.outlook.attribution) or None
        return None
