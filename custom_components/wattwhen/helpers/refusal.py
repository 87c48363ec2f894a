"""Errors in the household's language."""

from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN


def refusal(key: str, **words: object) -> ServiceValidationError:
    """Return the error for something that was asked and cannot be done."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(word) for name, word in words.items()},
    )
