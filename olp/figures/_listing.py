"""Code as a notebook's output, read from its source so that the two cannot differ."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Listing:
    """Python code that a notebook shows in colour, as :func:`listing` returns it.

    Parameters
    ----------
    code
        The text to show.
    """

    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        fence = "```"
        while fence in self.code:
            fence += "`"
        return f"{fence}python\n{self.code}\n{fence}"


def listing(*functions: Callable[..., Any]) -> Listing:
    """Show the source of some functions or methods, as the last line of a cell.

    Parameters
    ----------
    *functions
        What to show, in this order.

    Returns
    -------
    Listing
        Their code, which a notebook shows in colour.

    Examples
    --------
    >>> import olp
    >>> from olp import figures
    >>> figures.listing(olp.OLA.shrink)  # doctest: +ELLIPSIS
    def shrink(...
        return self.epsilon
    """
    sources = (textwrap.dedent(inspect.getsource(function)).rstrip() for function in functions)
    return Listing("\n\n".join(sources))
