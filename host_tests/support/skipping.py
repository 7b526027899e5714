"""Skips a test whose interpreter, emulator or firmware is not installed."""

import pytest
import rig


def skip_unless_found(find):
    try:
        find()
    except rig.Unavailable as reason:
        pytest.skip(str(reason))


def existing(path):
    if not path.is_file():
        pytest.skip(f"no {path.name} among the recordings; see docs/testing.md")
    return path
