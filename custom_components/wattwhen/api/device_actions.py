"""The kinds' actions. They target sensors, and act once on each of their devices."""

from collections import defaultdict
from functools import partial
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import service
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..devices.device import Device
from ..devices.kind import Action
from ..devices.registry import KINDS
from ..entity import WattwhenEntity
from ..helpers.plain import plain
from ..helpers.refusal import refusal

# One action, as each kind that has it carries it out.
type ByKind = dict[str, Action[Any]]


def register(hass: HomeAssistant) -> None:
    """Register the actions of every kind."""
    actions: dict[str, ByKind] = defaultdict(dict)
    for kind in KINDS.values():
        for action in kind.actions:
            actions[action.name][kind.name] = action
    for name, by_kind in actions.items():
        first = next(iter(by_kind.values()))
        service.async_register_batched_platform_entity_service(
            hass,
            DOMAIN,
            name,
            entity_domain="sensor",
            func=partial(_async_handle, by_kind),
            schema=dict(first.fields),
            supports_response=SupportsResponse.OPTIONAL if first.prepare else SupportsResponse.ONLY,
        )


async def _async_handle(by_kind: ByKind, entities: list[WattwhenEntity], call: ServiceCall) -> Any:
    """Return once the plan has taken the call in, so that the response can show the result."""
    fitting = [
        each
        for each in entities
        if isinstance(each.subject, Device) and each.subject.kind in by_kind
    ]
    if not fitting:
        raise refusal(next(iter(by_kind.values())).wrong_target)
    devices: list[Device] = list(dict.fromkeys(each.subject for each in fitting))
    # All are checked before any is changed.
    changes = [
        prepare(device, call, dt_util.utcnow())
        for device in devices
        if (prepare := by_kind[device.kind].prepare)
    ]
    errors = []
    for carry_out in changes:
        try:
            carry_out()
        except ServiceValidationError as error:
            errors.append(error)
    if changes:
        await fitting[0].coordinator.async_refresh()
    if errors:
        raise errors[0]
    if not call.return_response:
        return None
    # Each device answers under the entities that the call named, or else under its main sensor.
    named = [each for each in fitting if each.entity_id in call.data.get(ATTR_ENTITY_ID, ())]
    answers = {each.entity_id: each.subject for each in named}
    answers |= {str(each.entity_id): each for each in devices if each not in answers.values()}
    now = dt_util.utcnow()
    return {entity_id: plain(device.view(now)) for entity_id, device in answers.items()}
