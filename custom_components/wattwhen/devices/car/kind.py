"""Cars, as the registry lists them."""

from ..kind import DeviceKind
from ..rechargeable.actions import ACTIONS
from ..rechargeable.events import CONDITIONS, TRIGGERS
from .car import Car
from .entities import ENTITIES
from .form import CarFlow
from .memory import CarMemory
from .planning import CarPart

CAR = DeviceKind(
    name="car",
    section="batteries",
    device=Car,
    memory=CarMemory,
    form=CarFlow,
    part=CarPart,
    entities=ENTITIES,
    actions=ACTIONS,
    triggers=TRIGGERS,
    conditions=CONDITIONS,
)
