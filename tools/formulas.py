"""Write each machine-checked formula into its chapter: ``python -m tools.formulas [NOTEBOOK ...]``.

A formula that is followed by ``<!-- algebra: ID -->`` is replaced by the claim of that step.
"""

import re
import sys
from pathlib import Path

import nbformat

from olp import algebra
from tools.contents import chapters
from tools.execute import BuildFailed, save

MARK = re.compile(r"<!-- algebra: (\S+) -->")
_PUNCTUATION = (".", ",", ";")
# The dollar signs, the formula, and perhaps punctuation or spaces and then a mark.
_FORMULA = re.compile(rf"(\$\$?)([^$]+)\1(?:([.,;:]?\s*){MARK.pattern})?")


def filled(markdown: str, claims: dict[str, str]) -> str:
    """The text with the claim of each marked formula in its place."""
    unfilled = MARK.findall(markdown)  # `fill` crosses each one off, so any that is left is wrong.

    def fill(formula: re.Match[str]) -> str:
        dollars, old, before_mark, step = formula.groups()
        if step is None or step not in claims:
            return formula[0]
        unfilled.remove(step)
        claim = _with_punctuation_of(old, claims[step].strip())
        if dollars == "$$":
            claim = f"\n{claim}\n"
        return f"{dollars}{claim}{dollars}{before_mark}<!-- algebra: {step} -->"

    markdown = _FORMULA.sub(fill, markdown)
    if unfilled:
        raise BuildFailed(
            f"{unfilled[0]} is not a step of olp/algebra, or does not follow a formula"
        )
    return markdown


def _with_punctuation_of(old: str, claim: str) -> str:
    """The claim, ended as the formula that it replaces was, so that the sentence still reads."""
    old = old.rstrip()
    if old.endswith(_PUNCTUATION) and not claim.endswith(_PUNCTUATION):
        return f"{claim} {old[-1]}"
    return claim


def write_formulas(paths: list[Path]) -> None:
    """Fill in the marked formulas of these notebooks, in place."""
    claims = {step.id: step.claim for step in algebra.steps()}
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = filled(cell.source, claims)
        save(notebook, path)


def main(arguments: list[str]) -> None:
    named = [Path(argument) for argument in arguments]
    try:
        write_formulas(named or chapters())
    except BuildFailed as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
