from types import SimpleNamespace

import numpy as np
import pytest

from olp import figures
from olp.figures import Table, curve, log_axis


def test_a_table_reads_the_same_as_text_and_as_markdown():
    table = Table(["B", "ratio", "n"], {"a|b": np.array([-0.0004, 2]), 1000: [None, np.int64(5)]})
    assert repr(table).splitlines() == [
        "B      ratio      n",
        "a|b    0.000  2.000",
        "1,000      –      5",
    ]
    assert table._repr_markdown_().splitlines() == [
        "| B | ratio | n |",
        "| :-- | --: | --: |",
        r"| a\|b | 0.000 | 2.000 |",
        "| 1,000 | – | 5 |",
    ]


def test_a_truth_value_is_a_word_and_every_kind_of_float_is_rounded():
    table = Table(["", "a", "b", "c"], {"row": [True, np.False_, np.float32(1 / 3)]}, digits=2)
    assert repr(table).splitlines()[1].split() == ["row", "True", "False", "0.33"]


def test_a_short_row_is_named():
    with pytest.raises(ValueError, match="row 'DLA' must have 2 cells"):
        Table(["", "mean", "solves"], {"DLA": [0.9]})


def test_a_loss_curve_mirrors_the_means_and_their_intervals():
    estimates = [
        SimpleNamespace(mean=0.5, interval=(0.25, 0.625)),
        SimpleNamespace(mean=0.75, interval=(0.5, 1)),
    ]
    _, ax = figures.axes("Loss")
    curve(ax, [1, 10], estimates, "DLA", figures.BLUE, loss=True)
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.5], [10, 0.25]]
    assert [set(bar[:, 1]) for bar in ax.collections[0].get_segments()] == [{0.375, 0.75}, {0, 0.5}]
    assert (ax.texts[0].get_text(), ax.texts[0].xy) == ("DLA", (10, 0.25))


def test_a_logarithmic_axis_has_plain_numbers():
    _, ax = figures.axes("Loss")
    log_axis(ax, "y", [0.01, 1000])
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "log")
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["0.01", "1,000"]
