"""What the rules know about a table's rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._totals.arithmetic import is_flat_tariff
from olp_tables._totals.labels import Form, Label


@dataclass(frozen=True)
class Rows:
    """What the rules know about a table's rows.

    Attributes
    ----------
    values
        Each row's reward and then its quantities, with NaN for a cell that holds no number.
    labels
        For each label, the indices of the rows that have it.
    varied_labels
        The labels that stand in cells of more than one wording.
    incomplete
        The rows that lack what the reader needs, such as a reward or a date.
    blanks
        For each column of text, the rows in which it is empty.
    formulas
        The rows with a formula over its own column.
    """

    values: Floats
    labels: dict[Label, Ints]
    varied_labels: set[Label]
    incomplete: Bools
    blanks: list[Bools]
    formulas: Bools

    @cached_property
    def flat_tariff(self) -> bool:
        return is_flat_tariff(self.values)

    @cached_property
    def marked(self) -> Bools:
        """The rows that are labelled or incomplete."""
        return self.labelled() | self.incomplete

    @cached_property
    def borders(self) -> Bools:
        """The rows next to which a section may begin. The first or the last may be a total."""
        return self.marked | self.mask([0, -1])

    def labelled(self, form: Form = Form.FIRST_WORD, figure: str | None = None) -> Bools:
        """The rows with a label at least as sure as `form`. `figure`, if given, must match too."""
        found = self.mask([])
        for label, indices in self.labels.items():
            if label.form >= form and figure in (None, label.figure):
                found[indices] = True
        return found

    def may_be_product(self, label: Label) -> bool:
        """Whether it is like "Total Care" each time, and not "Total Nord" and then "Total Sud"."""
        return label.form == Form.FIRST_WORD and label not in self.varied_labels

    def mask(self, indices: Ints | list[int]) -> Bools:
        chosen = np.zeros(len(self.values), dtype=bool)
        chosen[indices] = True
        return chosen
