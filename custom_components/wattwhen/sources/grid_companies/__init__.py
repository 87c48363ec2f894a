"""Grid companies' price lists, from the open services of Denmark, Norway and Sweden.

Nothing here is contacted until a household asks to pick its grid company.
"""

from .feed import PriceListFeed
from .price_list import Choice, LeftOut, PriceList, Subscription
from .services import COUNTRIES, async_companies, async_price_list, async_products

__all__ = [
    "COUNTRIES",
    "Choice",
    "LeftOut",
    "PriceList",
    "PriceListFeed",
    "Subscription",
    "async_companies",
    "async_price_list",
    "async_products",
]
