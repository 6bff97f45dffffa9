"""The statements that have a check, by id."""

from collections.abc import Callable

from olp.proofs._exact_shares import exact_shares
from olp.proofs._guarantee import coin_tossing, guarantee, sample_worth, square_root_law, whole_bids
from olp.proofs._impossibility import lemma_11, theorem_2
from olp.proofs._learned_prices import lemma_2, lemma_3, lemma_5, lemma_6
from olp.proofs._near_optima import claim_1
from olp.proofs._patterns import lemma_9
from olp.proofs._price_rule import lemma_1, lemma_8
from olp.proofs._ratios import corollary_1, proposition_1, theorem_1, theorem_3
from olp.proofs._result import Result
from olp.proofs._sample_optimum import lemma_4, lemma_7
from olp.proofs._sampling import lemma_10

_OF_THE_PAPER: dict[str, Callable[..., Result]] = {
    "lemma-1": lemma_1,
    "lemma-10": lemma_10,
    "lemma-2": lemma_2,
    "lemma-3": lemma_3,
    "lemma-4": lemma_4,
    "proposition-1": proposition_1,
    "lemma-5": lemma_5,
    "lemma-6": lemma_6,
    "lemma-7": lemma_7,
    "theorem-1": theorem_1,
    "claim-1": claim_1,
    "lemma-11": lemma_11,
    "theorem-2": theorem_2,
    "lemma-8": lemma_8,
    "lemma-9": lemma_9,
    "theorem-3": theorem_3,
    "corollary-1": corollary_1,
}
_OF_THE_BOOK: dict[str, Callable[..., Result]] = {
    "guarantee": guarantee,
    "coin-tossing": coin_tossing,
    "whole-bids": whole_bids,
    "sample-worth": sample_worth,
    "square-root-law": square_root_law,
    "exact-shares": exact_shares,
}
CHECKS = _OF_THE_PAPER | _OF_THE_BOOK

STATEMENTS = tuple(_OF_THE_PAPER)
BEYOND_THE_PAPER = tuple(_OF_THE_BOOK)


def check(statement: str) -> Callable[..., Result]:
    """Find a check by its id.

    Parameters
    ----------
    statement
        One of `STATEMENTS` or `BEYOND_THE_PAPER`, such as ``"lemma-5"``.

    Returns
    -------
    callable
        The check, such as `lemma_5`. Every check takes `trials`, `rng` and `n_jobs`.

    Raises
    ------
    ValueError
        If there is no such statement.

    Examples
    --------
    >>> check("lemma-5").__name__
    'lemma_5'
    """
    if not isinstance(statement, str) or statement not in CHECKS:
        raise ValueError(f"unknown statement {statement!r}; choose from {', '.join(CHECKS)}")
    return CHECKS[statement]
