"""A simulated L76K: any board, with nothing wired to it."""

from gnss import L76K
from gnss_sim import SimL76K
from gnss_wiring import simulate

gps = simulate(L76K, SimL76K)
