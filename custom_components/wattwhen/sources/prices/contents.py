"""Establishes what each integration's prices include beside the spot price."""

from collections.abc import Callable

from ..rows import number
from ..settings import Includes
from .formulas import Formula, effect_of, is_idle, renderer
from .reading import Contents
from .setup import Setup

type FindContents = Callable[[Setup], Contents]

# A template that multiplies by this much is adding VAT. Belgium's 6 % is the lowest rate met.
LOWEST_VAT_FACTOR = 1.055
# A factor outside this range is a change of currency, whatever the sensor's unit says.
SAME_CURRENCY_FACTORS = (0.5, 1.5)


def always(includes: Includes, vat: float | None = None) -> FindContents:
    """For an entity whose contents no setting changes."""
    return lambda _: Contents(includes, vat)


def including(*, vat: bool, fees: bool) -> Includes:
    """Return the name of what a price includes."""
    if fees:
        return "everything" if vat else "fees"
    return "vat" if vat else "spot"


def from_formula(formula: Formula | None, vat: float, *, converts: bool = False) -> Contents:
    """Return the contents of prices that a template made, given the integration's own VAT.

    With `converts`, the template's factor is an exchange rate, which hides any VAT in it.
    """
    if formula is None:
        return Contents(including(vat=vat > 0, fees=False), vat)
    if (effect := effect_of(formula)) is None:
        return Contents(including(vat=vat > 0, fees=True), vat, is_guess=True)
    has_vat = vat > 0 or (effect.factor >= LOWEST_VAT_FACTOR and not converts)
    return Contents(including(vat=has_vat, fees=effect.adds_fees), vat)


def nordpool(setup: Setup) -> Contents:
    """The HACS integration adds VAT by default, and then a cost template."""
    vat = _nordpool_vat(setup)
    if not is_idle(setup.config.get("additional_costs")):
        return from_formula(nordpool_formula(setup), vat)
    # A template in YAML shows only by its present value, which may be zero at some hours.
    has_fees = bool(number(setup.attributes.get("additional_costs_current_hour")))
    return Contents(including(vat=vat > 0, fees=has_fees), vat, is_guess=not has_fees)


def nordpool_formula(setup: Setup) -> Formula:
    """The template is given the price with VAT, and its result is added to that."""
    render, kwh = renderer(setup.hass, setup.config["additional_costs"]), setup.kwh_per_unit
    with_vat = 1 + _nordpool_vat(setup)
    return lambda spot, at: spot * with_vat + render(at, current_price=spot * with_vat * kwh) / kwh


def _nordpool_vat(setup: Setup) -> float:
    # The unique ID ends in the rate with its dot removed: 025, 0255 or 0.
    return number("0." + setup.unique_id.rpartition("_")[2][1:]) or 0.0


def entsoe(setup: Setup) -> Contents:
    """Only the options tell. `modifyer` is how they spell the template's name."""
    if is_idle(setup.config.get("modifyer")):
        return from_formula(None, _entsoe_vat(setup))
    converts = _exchange_rate(setup) is not None
    return from_formula(_from_euros(setup), _entsoe_vat(setup), converts=converts)


def entsoe_formula(setup: Setup) -> Formula | None:
    """The template replaces the price in euros, and VAT is added to its result."""
    from_euros, rate, vat = _from_euros(setup), _exchange_rate(setup), _entsoe_vat(setup)
    if rate and not vat:
        # The factor may be an exchange rate alone, or one with VAT multiplied in.
        return None
    return lambda spot, at: from_euros(spot / (rate or 1.0), at) * (1 + vat)


def _from_euros(setup: Setup) -> Formula:
    render = renderer(setup.hass, setup.config["modifyer"])
    return lambda euros, at: (
        render(at, current_price=euros * setup.kwh_per_unit) * setup.unit.factor
    )


def _exchange_rate(setup: Setup) -> float | None:
    """Return what ENTSO-e's template multiplies euros by, if it changes the currency."""
    if (effect := effect_of(_from_euros(setup))) is None:
        return None
    lowest, highest = SAME_CURRENCY_FACTORS
    in_euros = setup.unit.currency == "EUR" and lowest < effect.factor < highest
    return None if in_euros else effect.factor


def _entsoe_vat(setup: Setup) -> float:
    return max(number(setup.config.get("VAT_value")) or 0.0, 0.0)


def epex_market(setup: Setup) -> Contents:
    """With Tibber as its source, the market price sensor holds Tibber's total."""
    from_tibber = setup.config.get("source") == "Tibber" or "Tibber" in setup.unique_id
    return Contents("everything" if from_tibber else "spot")


def czech_buy(setup: Setup) -> Contents:
    """The buy price is the spot price run through the household's template."""
    if not (template := setup.config.get("additional_costs_buy_electricity")):
        return Contents("everything", is_guess=True)
    render, kwh = renderer(setup.hass, template), setup.kwh_per_unit
    return from_formula(lambda spot, at: render(at, value=spot * kwh, hour=at) / kwh, 0.0)


def ge_spot(setup: Setup) -> Contents:
    """VAT is a text such as `21.0%`."""
    vat = max(number(str(setup.attributes.get("vat")).rstrip("% ")) or 0.0, 0.0) / 100
    fees = any(number(setup.config.get(key)) for key in ("additional_tariff", "energy_tax"))
    return Contents(including(vat=vat > 0, fees=fees), vat)
