import logging
from pathlib import Path

import freezegun
import pytest

SHARED = Path(__file__).parents[2] / "shared"

# Tests log at debug level, at which Pyomo prints every model in full.
logging.getLogger("pyomo").setLevel(logging.WARNING)
freezegun.configure(
    extend_ignore_list=[
        # The solver's time limit must run out even while a test holds the clock.
        "custom_components.wattwhen.core.scheduler",
        # A look into its lazy modules imports matplotlib, which then knows only the fake dates.
        "pyomo",
    ]
)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data, which is not ours to redistribute."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real data in ../shared is absent")
    return SHARED
