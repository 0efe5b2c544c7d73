"""A department's lists, brought in from spreadsheets and written out in the same form."""

from office.moving_in.instruments import Instruments
from office.moving_in.lists import List
from office.moving_in.products import Products
from office.moving_in.traders import Traders
from office.moving_in.users import Users

LISTS: dict[str, type[List]] = {each.key: each for each in (Traders, Products, Instruments, Users)}
