"""Water tanks, as the registry lists them."""

from ..kind import DeviceKind
from ..switched.actions import ACTIONS
from ..switched.planning import SwitchedPart
from .entities import BACK_HOME, ENTITIES
from .form import TankFlow
from .group import Tanks
from .memory import SharedMemory, TankMemory
from .steering import TankSteering
from .tank import Tank

TANK = DeviceKind(
    name="tank",
    section="switched",
    device=Tank,
    memory=TankMemory,
    form=TankFlow,
    part=SwitchedPart,
    entities=ENTITIES,
    steering=TankSteering,
    actions=ACTIONS,
    group=Tanks,
    shared_memory=SharedMemory,
    shared_entities=(BACK_HOME,),
)
