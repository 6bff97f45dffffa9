"""One check for each of the paper's 17 statements, and six for the guarantee beyond it.

A check reruns its statement on instances that meet the hypothesis, then again with one ingredient
removed, and returns both as a `Result`. A check is evidence, not proof.

`sweep` runs a check over a grid of stock and ε, and returns rows of plain numbers. `screen` runs
the checks of OLA and DLA on wrong versions of them, such as those in `MISTAKES`.

`STATEMENTS` has the ids of the paper's statements, as the book proves them, and `BEYOND_THE_PAPER`
those of the book's own, which ``olp verify`` runs only by name.
"""

from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import Finding
from olp.proofs._exact_shares import exact_shares
from olp.proofs._guarantee import coin_tossing, guarantee, sample_worth, square_root_law, whole_bids
from olp.proofs._impossibility import lemma_11, theorem_2
from olp.proofs._learned_prices import lemma_2, lemma_3, lemma_5, lemma_6, together
from olp.proofs._mistake import Mistake
from olp.proofs._mistakes import MISTAKES
from olp.proofs._near_optima import claim_1
from olp.proofs._patterns import lemma_9
from olp.proofs._price_rule import lemma_1, lemma_8
from olp.proofs._ratios import corollary_1, proposition_1, theorem_1, theorem_3
from olp.proofs._result import Result
from olp.proofs._sample_optimum import lemma_4, lemma_7
from olp.proofs._sampling import lemma_10
from olp.proofs._screen import Screening, exact_chance, screen
from olp.proofs._statements import BEYOND_THE_PAPER, STATEMENTS, check
from olp.proofs._sweep import sweep
from olp.proofs._sweep_table import Sweep

__all__ = [
    "BEYOND_THE_PAPER",
    "MISTAKES",
    "STATEMENTS",
    "Case",
    "Finding",
    "Hypothesis",
    "Mistake",
    "Result",
    "Screening",
    "Sweep",
    "check",
    "claim_1",
    "coin_tossing",
    "corollary_1",
    "exact_chance",
    "exact_shares",
    "guarantee",
    "lemma_1",
    "lemma_2",
    "lemma_3",
    "lemma_4",
    "lemma_5",
    "lemma_6",
    "lemma_7",
    "lemma_8",
    "lemma_9",
    "lemma_10",
    "lemma_11",
    "proposition_1",
    "sample_worth",
    "screen",
    "square_root_law",
    "sweep",
    "theorem_1",
    "theorem_2",
    "theorem_3",
    "together",
    "whole_bids",
]
