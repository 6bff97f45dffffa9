"""Finding the written answers in a notebook: they are the cells under each question's heading."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from olp_course._assignment import CODE_PLACEHOLDER, TEXT_PLACEHOLDER, Assignment, Question
from olp_course._notebook import Cell, Notebook

MISPLACED = "Nothing is under the question, but the answer may be elsewhere in the notebook."
_POINTS = re.compile(r"(?m)^_Points:_ [\d.]+$")  # Otter ends each prompt with this


@dataclass(frozen=True)
class Answer:
    cells: tuple[Cell, ...]
    doubt: str = ""  # why these are only the cells in which the answer may be

    @property
    def is_blank(self) -> bool:
        return not (self.doubt or self.cells)

    def digest(self, files: Mapping[str, Path]) -> str:
        """Changes with the words, code and pictures, but not because the notebook ran again."""
        content = [
            [cell.source.split(), cell.stored.get("attachments") or None, _shown(cell)]
            for cell in self.cells
        ]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode())
        for name in enclosures(files):
            if any(name in cell.source for cell in self.cells) or not self.cells:
                digest.update(files[name].read_bytes())
        return digest.hexdigest()[:6]


def enclosures(files: Iterable[str]) -> list[str]:
    """The files beside a notebook that may hold a written answer, such as the scan of a proof."""
    return sorted(name for name in files if not name.lower().endswith((".py", ".ipynb")))


def written_answers(assignment: Assignment, notebook: Notebook) -> dict[str, Answer]:
    """The answer to each written question, by the question's name."""
    layout = _Layout(assignment, notebook.contents)
    return {question.name: layout.answer(question) for question in assignment.written}


class _Layout:
    """Where each question stands in a notebook."""

    def __init__(self, assignment: Assignment, cells: tuple[Cell, ...]) -> None:
        self._cells = cells
        self._given = {_squeezed(source) for source in assignment.handout}
        self._starts = {
            question.name: start
            for question in assignment.questions
            if (start := _start(question.prompt, cells)) is not None
        }
        self._sections = {
            question.name: self._section(question)
            for question in assignment.written
            if question.name in self._starts
        }

    def answer(self, question: Question) -> Answer:
        if question.name not in self._sections:
            doubt = "The question's heading is not in this notebook."
            return Answer(_own(self._cells, self._given), doubt)
        if cells := _own(self._sections[question.name], self._given):
            return Answer(cells)
        if cells := self._strays(question):
            return Answer(cells, MISPLACED)
        return Answer(())

    def _section(self, question: Question) -> list[Cell]:
        """The question's own cell, less the prompt, and the cells up to the next question."""
        start = self._starts[question.name]
        later_starts = [other for other in self._starts.values() if other > start]
        end = min(later_starts, default=len(self._cells))
        prompt = set(map(_squeezed, question.prompt.splitlines()))
        lines = _POINTS.sub("", self._cells[start].source).splitlines()
        added = [line for line in lines if not line.strip() or _squeezed(line) not in prompt]
        return [replace(self._cells[start], source="\n".join(added)), *self._cells[start + 1 : end]]

    def _strays(self, question: Question) -> tuple[Cell, ...]:
        """The student's cells that may answer a question under which they wrote nothing.

        They are prose that is under no written question or that names this one, and whatever was
        added at the end.
        """
        in_a_section = {cell.name for section in self._sections.values() for cell in section}
        at_the_end = self._added_at_the_end()
        # An early bundle's handout is known only in part, so its opening would look like an answer.
        first = 0 if TEXT_PLACEHOLDER in self._given else min(self._starts.values())
        body = [
            cell
            for position, cell in enumerate(self._cells)
            if position >= first and position not in self._starts.values()
        ]
        strays = []
        for cell in _own(body, self._given):
            may_be_for_it = cell.name not in in_a_section or _mentions(cell, question)
            if cell.name in at_the_end or (may_be_for_it and not cell.is_code):
                strays.append(cell)
        return tuple(strays)

    def _added_at_the_end(self) -> set[str]:
        """The names of the cells that follow the first prose under the last question."""
        last = self._cells[-1].name
        section = next((cells for cells in self._sections.values() if cells[-1].name == last), [])
        names = [cell.name for cell in section]
        if any(cell.source.strip() == TEXT_PLACEHOLDER for cell in section):  # it is unanswered
            return set(names)
        prose = [cell.name for cell in _own(section, self._given) if not cell.is_code]
        return set(names[names.index(prose[0]) + 1 :]) if prose else set()


def _mentions(cell: Cell, question: Question) -> bool:
    """Whether a cell has "Q3", "Question 3" or a line that begins with 3, for Question 3."""
    number = re.search(r"\d+", _first_line(question.prompt) or question.name)
    if number is None:
        return question.name in cell.source
    return bool(re.search(rf"(?im)(\bq[a-z]*\.? ?|^\W*){number[0]}\b", cell.source))


def with_prompts(assignment: Assignment, notebooks: Iterable[Notebook]) -> Assignment:
    """Recover what a bundle of format 1 lacks, from the cells on which most notebooks agree."""
    if assignment.handout:
        return assignment
    prompt_votes: list[Counter[str]] = [Counter() for _ in assignment.questions]
    locked_votes: Counter[str] = Counter()
    voters = 0
    for notebook in notebooks:
        prompts = [cell.source for cell in notebook.contents if _POINTS.search(cell.source)]
        is_ours = notebook.assignment in (None, assignment.name)
        if is_ours and len(prompts) == len(assignment.questions):
            voters += 1
            locked_votes.update({cell.source for cell in notebook.contents if _is_locked(cell)})
            for votes, prompt in zip(prompt_votes, prompts, strict=True):
                votes[_POINTS.sub("", prompt).strip()] += 1

    questions = []
    for number, question in enumerate(assignment.questions):
        prompt = prompt_votes[number].most_common(1)[0][0] if voters else f"# Question {number + 1}"
        questions.append(replace(question, prompt=prompt))
    handout = tuple(source for source, votes in locked_votes.items() if votes > voters / 2)
    return replace(assignment, questions=tuple(questions), handout=handout)


def _start(prompt: str, cells: tuple[Cell, ...]) -> int | None:
    """The first cell that has the prompt's heading or, failing that, its words or its number."""
    heading = _title(_first_line(prompt))
    if not heading:
        return None
    for part in (str, _after_the_number, _the_number):
        for position, cell in enumerate(cells):
            if part(heading) in map(part, _titles_in(cell)):
                return position
    return None


def _after_the_number(title: str) -> str:
    return title.partition(":")[2] or title


def _the_number(title: str) -> str:
    return re.split("[:.]", title)[0]


def _titles_in(cell: Cell) -> list[str]:
    """The first line of a cell of prose, and its headings."""
    lines = [] if cell.is_code else cell.source.strip().splitlines()
    headings = [line for line in lines if line.startswith("#")]
    return [_title(line) for line in lines[:1] + headings]


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0]


def _own(cells: Iterable[Cell], given: set[str]) -> tuple[Cell, ...]:
    """The cells that the student wrote or changed, without the placeholders."""
    own = []
    for cell in cells:
        source = cell.source.replace(TEXT_PLACEHOLDER, "").replace(CODE_PLACEHOLDER, "")
        if source.strip() and _squeezed(cell.source) not in given:
            own.append(replace(cell, source=source.strip("\n")))
    return tuple(own)


def _shown(cell: Cell) -> list[str]:
    """A cell's outputs as one text, less the counts and addresses that change at each run."""
    text = json.dumps(cell.stored.get("outputs") or [], sort_keys=True)
    return re.sub(r'"execution_count": \w+|0x[0-9a-fA-F]{6,}|\\n|["\[\],]', " ", text).split()


def _is_locked(cell: Cell) -> bool:
    metadata = cell.stored.get("metadata")
    return isinstance(metadata, dict) and metadata.get("editable") is False


def _title(line: str) -> str:
    return _squeezed(line.strip("#* ")).casefold()


def _squeezed(text: str) -> str:
    return " ".join(text.split())
