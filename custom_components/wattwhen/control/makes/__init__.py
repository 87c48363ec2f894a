"""The makes that are known by name. To add one, add its profile and its stand-in in the tests."""

from ..profile import Profile
from .appliances import APPLIANCES
from .chargers import CHARGERS
from .inverters import INVERTERS

# Where two profiles fit one device, the earlier is taken.
MAKES: dict[str, Profile] = {each.name: each for each in (*INVERTERS, *CHARGERS, *APPLIANCES)}
