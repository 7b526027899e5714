"""GNSS receivers for MicroPython."""
