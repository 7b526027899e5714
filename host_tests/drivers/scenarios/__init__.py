"""The drivers' tests that run under both CPython and MicroPython, so with plain asserts.

test_drivers.py runs every file here, but for those that it names as having a runner of their own.
"""
