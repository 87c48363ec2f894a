"""Actions that are aimed at sensors, and act once on each of their devices."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.helpers import service
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..devices.appliance.appliance import Appliance
from ..devices.device import Device
from ..entity import WattwhenEntity
from ..helpers.plain import plain
from ..helpers.refusal import refusal

# Checks a call against one device, and returns what carries it out.
type Prepare[D] = Callable[[D, ServiceCall, datetime], Callable[[], None]]


def register_for[D: Device](
    hass: HomeAssistant,
    kind: type[D],
    name: str,
    schema: dict[Any, Any],
    prepare: Prepare[D] | None,
    describe: Callable[[D], dict[str, Any]],
) -> None:
    """Register an action. It returns once the plan has taken it in, and can respond with that."""

    async def handle(entities: list[WattwhenEntity[Any]], call: ServiceCall) -> Any:
        fitting = [each for each in entities if isinstance(each.subject, kind)]
        if not fitting:
            raise refusal("not_an_appliance" if kind is Appliance else "not_a_battery")
        devices: list[D] = list(dict.fromkeys(each.subject for each in fitting))
        if prepare:
            # All are checked before any is changed.
            for carry_out in [prepare(device, call, dt_util.utcnow()) for device in devices]:
                carry_out()
            await fitting[0].coordinator.async_refresh()
        if not call.return_response:
            return None
        named = [each for each in fitting if each.entity_id in call.data.get(ATTR_ENTITY_ID, ())]
        answers = {each.entity_id: each.subject for each in named}
        answers |= {str(each.entity_id): each for each in devices if each not in answers.values()}
        return {entity_id: plain(describe(device)) for entity_id, device in answers.items()}

    service.async_register_batched_platform_entity_service(
        hass,
        DOMAIN,
        name,
        entity_domain="sensor",
        func=handle,
        schema=schema,
        supports_response=SupportsResponse.OPTIONAL if prepare else SupportsResponse.ONLY,
    )
