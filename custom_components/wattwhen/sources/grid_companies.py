"""The grid companies whose tariffs can be fetched. There are none yet."""

from typing import Any

COUNTRIES: tuple[str, ...] = ()
type Choice = Any
type PriceList = Any
type PriceListFeed = Any
type Subscription = Any
async_companies: Any = None
async_products: Any = None
async_price_list: Any = None
