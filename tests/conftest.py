import asyncio
import logging
from pathlib import Path

import freezegun
import pytest

SHARED = Path(__file__).parents[2] / "shared"

# Home Assistant's test plugin logs to the terminal. pytest shows the log of a test that fails.
logging.getLogger().handlers[:] = [
    each for each in logging.getLogger().handlers if type(each) is not logging.StreamHandler
]
# These would log every SQL statement, and every model in full.
for name in ("sqlalchemy.engine", "pyomo"):
    logging.getLogger(name).setLevel(logging.WARNING)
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


@pytest.fixture(autouse=True)
async def enable_event_loop_debug():
    """Replace the plugin's fixture, whose debug mode records a stack for every callback.

    The one check of that mode that can fail a test is kept: only the loop's own thread may
    schedule work on it. PYTHONASYNCIODEBUG=1 brings the rest back.
    """
    loop = asyncio.get_running_loop()

    def on_own_thread(schedule):
        def checked(*args, **kwargs):
            loop._check_thread()
            return schedule(*args, **kwargs)

        return checked

    loop.call_soon, loop.call_at = on_own_thread(loop.call_soon), on_own_thread(loop.call_at)
