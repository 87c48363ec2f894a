"""Home batteries, as the registry lists them."""

from ..kind import DeviceKind
from ..rechargeable.actions import ACTIONS
from ..rechargeable.entities import ORDER_SENSORS
from ..rechargeable.events import CONDITIONS, TRIGGERS
from ..rechargeable.memory import RechargeableMemory
from ..rechargeable.planning import RechargeablePart
from .battery import Battery
from .form import BatteryFlow

BATTERY = DeviceKind(
    name="battery",
    section="batteries",
    device=Battery,
    memory=RechargeableMemory,
    form=BatteryFlow,
    part=RechargeablePart,
    entities=ORDER_SENSORS,
    actions=ACTIONS,
    triggers=TRIGGERS,
    conditions=CONDITIONS,
)
