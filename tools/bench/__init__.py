"""The benchmark: `python -m bench --help`. The code under `device` runs on MicroPython."""
