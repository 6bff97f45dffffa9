"""What the assignments need: checks that give hints, and the instances of the project."""

import olp_course
from olp_course._student.borrowing import own_work
from olp_course._student.checks import Credit, check, in_parts
from olp_course._student.competition import compete
from olp_course._student.hints import expect, expect_seeded, expect_unchanged
from olp_course._student.project import arena, score, seasons

__all__ = [
    "Credit",
    "arena",
    "check",
    "compete",
    "expect",
    "expect_seeded",
    "expect_unchanged",
    "in_parts",
    "own_work",
    "score",
    "seasons",
]

# Every grading bundle imports `olp.classroom._gradescope`. Setting `__path__` makes this module a
# package, whose submodules Python looks for in `olp_course`.
__path__ = olp_course.__path__
