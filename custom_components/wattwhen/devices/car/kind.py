"""Cars, as the registry lists them."""

from ..kind import DeviceKind, EventTrigger
from ..rechargeable.events import CONDITIONS, TRIGGERS
from .actions import ACTIONS
from .car import Car
from .entities import ENTITIES
from .form import CarFlow
from .memory import CarMemory
from .planning import CarPart
from .steering import CarSteering

CAR = DeviceKind(
    name="car",
    section="batteries",
    device=Car,
    memory=CarMemory,
    form=CarFlow,
    part=CarPart,
    entities=ENTITIES,
    steering=CarSteering,
    actions=ACTIONS,
    triggers=(*TRIGGERS, EventTrigger(name="target_at_risk")),
    conditions=CONDITIONS,
)
