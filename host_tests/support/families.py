"""The one list of families and links, for every test that must hold for all of them."""

import gnss
import gnss_sim
from gnss import _catalogue

DRIVERS = tuple(family[0].split()[0] for family in _catalogue.FAMILIES)
FAMILIES = ("GX60x",) + DRIVERS
ON_I2C = ("UBlox", "MediaTek", "Airoha")
# A "hidden" UART does not tell its rxbuf.
LINKS = [(family, link) for family in FAMILIES for link in ("uart", "hidden")]
LINKS += [(family, "i2c") for family in ON_I2C]


class Hidden:
    def __init__(self, sim):
        self.any, self.readinto, self.write, self.init = sim.any, sim.readinto, sim.write, sim.init
        self._sim = sim

    def __repr__(self):
        return "Bridge(1, baudrate=%d)" % self._sim._line.host_baudrate


def simulator(family, *arguments, **options):
    return getattr(gnss_sim, "Sim" + family)(*arguments, **options)


def driver(family):
    return gnss.Receiver if family == "GX60x" else getattr(gnss, family)


def wire(sim, link):
    """What a driver takes in place of a UART."""
    return {"uart": lambda sim: sim, "hidden": Hidden, "i2c": gnss_sim.SimI2C}[link](sim)
