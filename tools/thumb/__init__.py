"""Compiles the library's integer functions to optimised Thumb code, for `gnss install`."""
