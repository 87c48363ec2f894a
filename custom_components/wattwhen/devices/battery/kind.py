"""Home batteries, as the registry lists them."""

from ..kind import DeviceKind
from ..rechargeable.actions import ACTIONS
from ..rechargeable.events import CONDITIONS, TRIGGERS
from .battery import Battery
from .entities import ENTITIES, STOP_EXPORTING
from .form import BatteryFlow
from .group import Batteries
from .memory import BatteryMemory
from .planning import BatteryPart
from .steering import BatterySteering

BATTERY = DeviceKind(
    name="battery",
    section="batteries",
    device=Battery,
    memory=BatteryMemory,
    form=BatteryFlow,
    part=BatteryPart,
    entities=ENTITIES,
    steering=BatterySteering,
    actions=ACTIONS,
    triggers=TRIGGERS,
    conditions=CONDITIONS,
    group=Batteries,
    shared_entities=(STOP_EXPORTING,),
)
