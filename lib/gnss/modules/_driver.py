"""Where the first releases' guide has a family import `Driver` from."""

from . import Driver as Driver
from . import all_rates as all_rates
