"""Appliances, as the registry lists them."""

from ..kind import DeviceKind
from .actions import ACTIONS
from .appliance import Appliance
from .entities import ENTITIES
from .events import CONDITIONS, TRIGGERS
from .form import ApplianceFlow
from .group import Appliances
from .memory import ApplianceMemory, SharedMemory
from .planning import AppliancePart
from .steering import ApplianceSteering

APPLIANCE = DeviceKind(
    name="appliance",
    section="appliances",
    device=Appliance,
    memory=ApplianceMemory,
    form=ApplianceFlow,
    part=AppliancePart,
    entities=ENTITIES,
    steering=ApplianceSteering,
    actions=ACTIONS,
    triggers=TRIGGERS,
    conditions=CONDITIONS,
    group=Appliances,
    shared_memory=SharedMemory,
)
