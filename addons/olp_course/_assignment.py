"""An assignment as the grader knows it: questions, their tests and the course seed."""

import ast
import json
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path

MANIFEST = "assignment.json"
AWAITING = "awaiting a person"
TEXT_PLACEHOLDER = "_Type your answer here, replacing this text._"
CODE_PLACEHOLDER = "# your code here"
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
        return self.name.removeprefix("test_").replace("_", " ") + " (hidden)" * self.hidden


@dataclass(frozen=True)
class Question:
    """A question without cases is a written one, for a person to mark."""

    name: str
    points: float
    cases: tuple[GraderTest, ...]
    prompt: str = ""  # in Markdown, with the rubric
    model: str = ""  # the model answer to a written question

    @property
    def names(self) -> list[str]:
        """What the tests ask of the student's notebook: their parameters."""
        trees = (ast.parse(case.source).body[0] for case in self.cases)
        tests = (tree for tree in trees if isinstance(tree, ast.FunctionDef))
        return list(dict.fromkeys(item.arg for test in tests for item in test.args.args))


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
        return [question for question in self.questions if not question.cases]

    @property
    def names(self) -> list[str]:
        return [name for question in self.questions for name in question.names]

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)

    @property
    def preamble(self) -> str:
        """The names that a test may use without asking for them."""
        imports = "import numpy as np\nimport olp\nfrom olp import classroom\n"
        return f"{imports}COURSE_SEED = {self.seed}\n"

    def has_tests_of(self, other: "Assignment") -> bool:
        mine, theirs = ([(q.name, q.points, q.cases) for q in a.questions] for a in (self, other))
        return self.seed == other.seed and mine == theirs

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)}, indent=1)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Assignment":
        fields = json.loads(text)
        if fields["format"] > _FORMAT:
            raise ValueError("this bundle was made by a newer olp; upgrade olp or make it again")
        questions = tuple(
            Question(**item | {"cases": tuple(GraderTest(**case) for case in item["cases"])})
            for item in fields["questions"]
        )
        model, handout = fields.get("model", ""), tuple(fields.get("handout", ()))
        return cls(fields["name"], fields["seed"], questions, model, handout)

    @classmethod
    def from_bundle(cls, path: Path) -> "Assignment":
        try:
            with zipfile.ZipFile(path) as bundle:
                return cls.from_json(bundle.read(MANIFEST))
        except (zipfile.BadZipFile, IsADirectoryError, KeyError, json.JSONDecodeError):
            raise ValueError(
                f"{path} is not a bundle; give one of the zip files that `olp assign` makes"
            ) from None
