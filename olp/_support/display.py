"""One look for results, in a terminal and in a notebook."""

import numpy as np
from numpy.typing import ArrayLike

from olp._support.tabulate import as_html, as_text


def number(value: float) -> str:
    """Two decimals for large amounts, and four significant digits for small ones."""
    if 10 <= abs(value) < 1e15:
        return f"{value:,.2f}".removesuffix(".00")
    return f"{value:.4g}"


def finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None  # JSON has no infinity


def numbers(values: ArrayLike, most: int = 6) -> str:
    array = np.ravel(values)
    shown = [number(value).replace(",", "") for value in array[:most]]
    if array.size > most:
        shown.append(f"… ({array.size:,} in all)")
    return f"[{', '.join(shown)}]"


class Summary:
    """Prints the title and the labelled rows that `_summary` returns."""

    def _summary(self) -> tuple[str, dict[str, str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows = self._summary()
        return f"{title}\n" + as_text([("", *row) for row in rows.items()], "<")

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        return as_html([[title], *rows.items()], "<")
