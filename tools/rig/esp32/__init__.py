"""Stock MicroPython on an emulated ESP32-S3 or -C3. README.md says which images it needs."""

from .board import Esp32
from .images import IMAGES, ONE_OF_EACH_CHIP, find_image
from .soc import Crash

__all__ = ["IMAGES", "ONE_OF_EACH_CHIP", "Crash", "Esp32", "find_image"]
