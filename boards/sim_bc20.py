"""A simulated BC20: any board, with nothing wired to it."""

from gnss import BC20
from gnss_sim import SimBC20
from gnss_wiring import simulate

gps = simulate(BC20, SimBC20)
