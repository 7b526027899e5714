"""The measuring code that runs on MicroPython."""
