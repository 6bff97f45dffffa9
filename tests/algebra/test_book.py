"""The book's own steps: each is proved, printed as proved, and assumes nothing seen to be false."""

import random

import nbformat
import pytest
from flint import fmpq

from olp import algebra
from olp.algebra._balls import satisfying, truth, value
from olp.algebra._steps import comparisons
from tools.contents import chapters
from tools.execute import BuildFailed
from tools.formulas import MARK, filled

STEPS = algebra.steps()
CLAIMS = {step.id: step.claim for step in STEPS}


def each(steps):
    return pytest.mark.parametrize("step", steps, ids=lambda step: step.id)


@each(STEPS)
def test_it_is_proved_and_its_twin_refuted(step):
    outcome = algebra.prove(step)
    assert outcome.passed, outcome.detail


@each([step for step in STEPS if step.facts])
def test_its_facts_hold_at_points_all_round(step):
    """A fact is assumed, not proved. This is evidence that it was written down rightly."""
    rng, facts = random.Random(step.id), comparisons(step, *(formula for _, formula in step.facts))
    centre = {name: value(term, {}) for _, name, term in comparisons(step, step.at)}
    given, met = comparisons(step, *step.given), 0
    for _ in range(600):
        moved = {
            name: old * fmpq(round(64 * 8 ** rng.uniform(-1, 1)), 64)
            for name, old in centre.items()
            if rng.random() < 0.4
        }
        if point := satisfying(given, centre | moved):
            assert truth(("and", *facts), point) is not False, point
            centre, met = centre | (moved if rng.random() < 0.1 else {}), met + bool(moved)
    assert met >= 10


def test_each_chapter_prints_its_steps_as_they_are_proved():
    printed = set()
    for path in chapters():
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "markdown":
                assert filled(cell.source, CLAIMS) == cell.source, "run `make refresh`"
                printed |= {(path.stem, name) for name in MARK.findall(cell.source)}
    assert {(step.chapter, step.id) for step in STEPS} - printed == set()
    assert len(CLAIMS) == len(STEPS)


def test_a_formula_that_has_drifted_is_put_right():
    claims, mark = {"a.b": "x < 1"}, "<!-- algebra: a.b -->"
    assert filled(f"$y$ and $x < 2$, {mark} so", claims) == f"$y$ and $x < 1$, {mark} so"
    assert filled(f"$$\nx < 2.\n$$\n{mark}", claims) == f"$$\nx < 1 .\n$$\n{mark}"
    for astray in [f"$x$ and then {mark}", "$x$<!-- algebra: a.c -->"]:
        with pytest.raises(BuildFailed, match="not a step of olp/algebra, or does not follow"):
            filled(astray, claims)
