"""Public holidays, on which many grid companies charge as on a Sunday."""

from collections.abc import Container
from datetime import date
from functools import cache


@cache
def public_holidays(country: str | None) -> Container[date]:
    """Return a country's holidays in any year, or none for a country that is not known.

    The first call for a country imports and reads files, so an event loop must not make it.
    """
    if country is None:
        return ()
    import holidays

    try:
        kinds = holidays.country_holidays(country).supported_categories
    except NotImplementedError:
        return ()
    # Sweden's Christmas Eve, Midsummer Eve and New Year's Eve are holidays in all but name.
    counted = [kind for kind in kinds if kind in ("public", "de_facto")]
    return holidays.country_holidays(country, categories=counted)
