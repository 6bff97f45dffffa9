"""What the grader asks of a worker. It travels as JSON."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Job:
    assignment: str  # as JSON
    cells: dict[str, str]  # the code, by the name of its cell
    recorded: list[str]  # the cells whose outputs are wanted
    answers_only: bool  # whether to skip the statements that go into no answer

    # What the workers before this one have found out.
    left_out: list[str] = field(default_factory=list)  # cells and statements that stopped one
    with_all_stand_ins: list[str] = field(default_factory=list)  # questions that stopped one
    known: dict[str, dict[str, Any]] = field(default_factory=dict)  # outcomes, by test
