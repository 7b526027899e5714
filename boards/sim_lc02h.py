"""A simulated LC02H: any board, with nothing wired to it."""

from gnss import LC02H
from gnss_sim import SimLC02H
from gnss_wiring import simulate

gps = simulate(LC02H, SimLC02H)
