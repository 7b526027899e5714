"""Fuzzing. The targets and the corpus also run under MicroPython; the rest needs CPython."""

TARGETS = ("framer", "sentences", "replies", "tracklog")
