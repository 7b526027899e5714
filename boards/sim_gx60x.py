"""A simulated GX60x: any board, with nothing wired to it."""

from gnss import Receiver
from gnss_sim import SimGX60x
from gnss_wiring import simulate

gps = simulate(Receiver, SimGX60x)
