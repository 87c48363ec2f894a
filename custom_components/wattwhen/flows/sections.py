"""Where a question that is added to a device's form goes."""

from typing import Any

from homeassistant.data_entry_flow import section


def before_sections(fields: dict[Any, Any], added: dict[Any, Any]) -> dict[Any, Any]:
    """Return a form's fields, with the added ones between its plain fields and its sections."""
    plain = {key: kind for key, kind in fields.items() if not isinstance(kind, section)}
    return plain | added | fields
