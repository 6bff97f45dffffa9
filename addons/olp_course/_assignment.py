"""An assignment as the grader knows it: questions, their tests and the course seed."""

import ast
import json
import re
import zipfile
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

MANIFEST = "assignment.json"
AWAITING = "awaiting a person"
TEXT_PLACEHOLDER = "_Type your answer here, replacing this text._"
CODE_PLACEHOLDER = "# your code here"
POINTS_LINE = re.compile(r"(?m)^_Points:_ (\d+(?:\.\d+)?)$")  # Otter ends each prompt with this
_FORMAT = 2  # instructors keep bundles, so every later release must still read the earlier ones


@dataclass(frozen=True)
class GraderTest:
    """One test: the source of a function called `name`."""

    name: str
    points: float
    hidden: bool
    source: str

    @property
    def title(self) -> str:
        title = self.name.removeprefix("test_").replace("_", " ")
        return f"{title} (hidden)" if self.hidden else title

    @cached_property
    def parameters(self) -> list[str]:
        """The names that it asks of the student's notebook."""
        function = ast.parse(self.source).body[0]
        if not isinstance(function, ast.FunctionDef):
            return []
        return [parameter.arg for parameter in function.args.args]


@dataclass(frozen=True)
class Question:
    name: str
    points: float
    cases: tuple[GraderTest, ...]
    prompt: str = ""  # in Markdown, with the rubric
    model: str = ""  # the model answer to a written question

    @property
    def is_written(self) -> bool:
        """Whether a person must mark it, since it has no tests."""
        return not self.cases

    @property
    def names(self) -> list[str]:
        """The names of its answers in the student's notebook."""
        names = [name for case in self.cases for name in case.parameters]
        return list(dict.fromkeys(names))


@dataclass(frozen=True)
class Assignment:
    """A bundle of format 1 has no prompts, no models and no handout."""

    name: str
    seed: int
    questions: tuple[Question, ...]
    model: str = ""  # code that defines the model answers to the code questions
    handout: tuple[str, ...] = ()  # the text of each of its cells

    @property
    def written(self) -> list[Question]:
        return [question for question in self.questions if question.is_written]

    @property
    def coded(self) -> list[Question]:
        return [question for question in self.questions if not question.is_written]

    @property
    def cases(self) -> list[GraderTest]:
        return [case for question in self.questions for case in question.cases]

    @property
    def names(self) -> list[str]:
        """The names of all the answers in the student's notebook."""
        return [name for question in self.questions for name in question.names]

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)

    @property
    def preamble(self) -> str:
        """Code that defines the names which a test may use without asking for them."""
        imports = "import numpy as np\nimport olp\nfrom olp import classroom\n"
        return f"{imports}COURSE_SEED = {self.seed}\n"

    def question_of(self, test: str) -> Question:
        """The question that has the test of this name."""
        by_test = {case.name: question for question in self.questions for case in question.cases}
        return by_test[test]

    def has_tests_of(self, other: "Assignment") -> bool:
        """Whether the two give the same marks, whatever their wording."""
        return self.seed == other.seed and _marking_scheme(self) == _marking_scheme(other)

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)}, indent=1)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Assignment":
        stored = json.loads(text)
        if stored["format"] > _FORMAT:
            raise ValueError("this bundle was made by a newer olp; upgrade olp or make it again")
        return cls(
            name=stored["name"],
            seed=stored["seed"],
            questions=tuple(map(_question_from, stored["questions"])),
            model=stored.get("model", ""),
            handout=tuple(stored.get("handout", ())),
        )

    @classmethod
    def from_bundle(cls, path: Path) -> "Assignment":
        try:
            with zipfile.ZipFile(path) as bundle:
                return cls.from_json(bundle.read(MANIFEST))
        except (zipfile.BadZipFile, IsADirectoryError, KeyError, json.JSONDecodeError):
            raise ValueError(
                f"{path} is not a bundle; give one of the zip files that `olp assign` makes"
            ) from None


def _marking_scheme(assignment: Assignment) -> list[tuple[str, float, tuple[GraderTest, ...]]]:
    return [(question.name, question.points, question.cases) for question in assignment.questions]


def _question_from(stored: dict[str, Any]) -> Question:
    fields = dict(stored)
    fields["cases"] = tuple(GraderTest(**case) for case in stored["cases"])
    return Question(**fields)
