import pytest

from custom_components.wattwhen.core.errors import StoppedError
from custom_components.wattwhen.planning import rounds
from tests.integration.home import cheap


@pytest.fixture
async def planned(bare):
    """A home that uses 1 kW, with an hour of cheap power at noon."""
    await bare.set_up_on_sensor(cheap((12, 13)))
    await bare.options("house", {"base_load_kw": 1})
    return bare


@pytest.fixture
async def unplanned(bare, monkeypatch):
    """A home whose only orders are a test's overrides, which is quicker and more exact."""

    def no_plan(*args, **kwargs):
        raise StoppedError

    monkeypatch.setattr(rounds, "solve", no_plan)
    await bare.set_up_on_sensor(cheap((12, 13)))
    return bare
