"""Each board's wiring, from its maker's pin map."""

from typing import NamedTuple

from rig import ROOT


class Wiring(NamedTuple):
    module: str
    baudrate: int
    uart: int
    tx: int
    rx: int
    wake: int | None = None
    reset: int | None = None
    power: int | None = None  # active low
    pps: int | None = None


PIN_MAPS = {
    "waveshare_pico_l76k": Wiring("L76K", 9600, 0, 0, 1, pps=16),
    "xiao_rp2040_l76k_v10": Wiring("L76K", 9600, 0, 0, 1, 26, 3),
    "xiao_rp2040_l76k_v11": Wiring("L76K", 9600, 0, 0, 1, 26, 28),
    "xiao_esp32s3_l76k_v10": Wiring("L76K", 9600, 1, 43, 44, 1, 9),
    "xiao_esp32s3_l76k_v11": Wiring("L76K", 9600, 1, 43, 44, 1, 3),
    "xiao_esp32c3_l76k_v10": Wiring("L76K", 9600, 1, 21, 20, 2, 10),
    "xiao_esp32c3_l76k_v11": Wiring("L76K", 9600, 1, 21, 20, 2, 4),
    "heltec_v4": Wiring("L76K", 9600, 1, 38, 39, 40, 42, 34, 41),
    "heltec_v4_r8": Wiring("L76K", 9600, 1, 38, 39, power=42, pps=41),
    "esp32_dfrobot_bc20": Wiring("BC20", 9600, 1, 17, 16),
    "pico_l76k": Wiring("L76K", 9600, 0, 0, 1, 2, 3),
    "pico_lc02h": Wiring("LC02H", 115200, 0, 0, 1, 2, 3),
    "pico_bc20": Wiring("BC20", 115200, 0, 0, 1, 2),
    "pico_airoha": Wiring("Airoha", 115200, 0, 0, 1, reset=3),
    "pico_mediatek": Wiring("MediaTek", 9600, 0, 0, 1),
    "pico_ublox": Wiring("UBlox", 9600, 0, 0, 1),
    "pico_gx60x": Wiring("GX60x", 9600, 0, 0, 1),
    "esp32_l76k": Wiring("L76K", 9600, 1, 17, 16, 25, 26),
    "esp32_lc02h": Wiring("LC02H", 115200, 1, 17, 16, 25, 26),
    "esp32_bc20": Wiring("BC20", 115200, 1, 17, 16, 25),
    "esp32_airoha": Wiring("Airoha", 115200, 1, 17, 16, reset=26),
    "esp32_mediatek": Wiring("MediaTek", 9600, 1, 17, 16),
    "esp32_ublox": Wiring("UBlox", 9600, 1, 17, 16),
    "esp32_gx60x": Wiring("GX60x", 9600, 1, 17, 16),
}
ON_I2C = ("pico_ublox_i2c", "pico_mediatek_i2c")  # test_i2c.py checks their pins
SIMULATED = {
    "sim_l76k": "L76K",
    "sim_lc02h": "LC02H",
    "sim_bc20": "BC20",
    "sim_airoha": "Airoha",
    "sim_mediatek": "MediaTek",
    "sim_ublox": "UBlox",
    "sim_gx60x": "GX60x",
}


def boot(board):
    """A script's opening: the module wired as the pin map says, and the board file installed."""
    script = f"""
import sys
sys.path.append({str(ROOT / "boards")!r})
from boards_support import clock, machine, power_on, run
power_on()
"""
    if wiring := PIN_MAPS.get(board):
        script += f"""
from gnss_sim import Sim{wiring.module} as Simulator
module = machine.module = Simulator(clock, baudrate={wiring.baudrate}, cold_start_ms=3000)
module.power_pin.invert = True
machine.wires = {{
    {wiring.wake}: module.wake_pin,
    {wiring.reset}: module.reset_pin,
    {wiring.power}: module.power_pin,
}}
"""
    script += f"import {board} as board\nsys.modules['gnss_board'] = board\n"
    return script if wiring else script + "module = board.gps.uart\n"
