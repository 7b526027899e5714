"""Turns a table of scenarios into pytest's cases."""

import pytest


def cases(table, *before, every_row=False):
    """`make quick` runs a sample of each scenario's cases, or else of each row's."""
    return [
        pytest.param(*before, name, marks=pytest.mark.sweep(*before, group))
        for name, (scenario, _) in table.items()
        for group in [name if every_row else scenario.__name__]
    ]
