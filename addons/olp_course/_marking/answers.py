"""Finding the written answers in a notebook: they are the cells under each question's heading."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mode

from olp_course._assignment import (
    CODE_PLACEHOLDER,
    POINTS_LINE,
    TEXT_PLACEHOLDER,
    Assignment,
    Question,
)
from olp_course._notebook import Cell, Notebook

MISPLACED = "Nothing is under the question, but the answer may be elsewhere in the notebook."
_VARIES_BETWEEN_RUNS = re.compile(
    r'"execution_count": \w+'
    r"|0x[0-9a-fA-F]{6,}"  # an object's address
    r'|\\n|["\[\],]'  # a text may be stored whole, or as a list of lines
)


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
            [cell.source.split(), cell.stored.get("attachments") or None, _output_words(cell)]
            for cell in self.cells
        ]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode())
        for name in enclosures(files):
            is_mentioned = any(name in cell.source for cell in self.cells)
            if is_mentioned or not self.cells:  # with no cells, any file may be the answer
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
        self._handout = {_single_spaced(source) for source in assignment.handout}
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
            return Answer(self._by_the_student(self._cells), doubt)
        if cells := self._by_the_student(self._sections[question.name]):
            return Answer(cells)
        if cells := self._strays(question):
            return Answer(cells, MISPLACED)
        return Answer(())

    def _section(self, question: Question) -> list[Cell]:
        """The question's own cell, less the prompt, and the cells up to the next question."""
        start = self._starts[question.name]
        later_starts = [other for other in self._starts.values() if other > start]
        end = min(later_starts, default=len(self._cells))
        prompt = set(map(_single_spaced, question.prompt.splitlines()))
        lines = POINTS_LINE.sub("", self._cells[start].source).splitlines()
        added = [line for line in lines if not line.strip() or _single_spaced(line) not in prompt]
        return [replace(self._cells[start], source="\n".join(added)), *self._cells[start + 1 : end]]

    def _strays(self, question: Question) -> tuple[Cell, ...]:
        """The student's cells that may answer a question under which they wrote nothing.

        They are prose that is under no written question or that names this one, and whatever was
        added at the end.
        """
        in_a_section = {cell.name for section in self._sections.values() for cell in section}
        at_the_end = self._added_at_the_end()
        # Of an early bundle's handout we know only the locked cells, and so no placeholder. Its
        # opening would look like an answer.
        handout_is_whole = TEXT_PLACEHOLDER in self._handout
        first = 0 if handout_is_whole else min(self._starts.values())
        body = [
            cell
            for position, cell in enumerate(self._cells)
            if position >= first and position not in self._starts.values()
        ]
        strays = []
        for cell in self._by_the_student(body):
            may_be_for_it = cell.name not in in_a_section or _mentions(cell, question)
            if cell.name in at_the_end or (may_be_for_it and not cell.is_code):
                strays.append(cell)
        return tuple(strays)

    def _added_at_the_end(self) -> set[str]:
        """The names of the cells under the last question that may not be its answer.

        They are those after the student's first prose there, or all if its placeholder is left.
        """
        last_section = self._last_section()
        names = [cell.name for cell in last_section]
        if any(cell.source.strip() == TEXT_PLACEHOLDER for cell in last_section):
            return set(names)
        for cell in self._by_the_student(last_section):
            if not cell.is_code:
                return set(names[names.index(cell.name) + 1 :])
        return set()

    def _last_section(self) -> list[Cell]:
        """The cells of the written question that ends the notebook, if one does."""
        for section in self._sections.values():
            if section[-1].name == self._cells[-1].name:
                return section
        return []

    def _by_the_student(self, cells: Iterable[Cell]) -> tuple[Cell, ...]:
        """The cells that the student wrote or changed, without the placeholders."""
        own = []
        for cell in cells:
            source = cell.source.replace(TEXT_PLACEHOLDER, "").replace(CODE_PLACEHOLDER, "")
            if source.strip() and _single_spaced(cell.source) not in self._handout:
                own.append(replace(cell, source=source.strip("\n")))
        return tuple(own)


def _mentions(cell: Cell, question: Question) -> bool:
    """Whether a cell has "Q3", "Question 3" or a line that begins with 3, for Question 3."""
    number = re.search(r"\d+", _first_line(question.prompt) or question.name)
    if number is None:
        return question.name in cell.source
    after_q = rf"\bq[a-z]*\.? ?{number[0]}\b"
    begins_a_line = rf"^\W*{number[0]}\b"
    return bool(re.search(f"{after_q}|{begins_a_line}", cell.source, re.IGNORECASE | re.MULTILINE))


def with_prompts(assignment: Assignment, notebooks: Iterable[Notebook]) -> Assignment:
    """Recover the prompts and the handout, which a bundle of format 1 lacks, from the class's work.

    A question's prompt is the commonest one. The handout is the cells that most have locked.
    """
    if assignment.handout:
        return assignment
    prompts_by_notebook = []
    times_locked: Counter[str] = Counter()
    for notebook in notebooks:
        prompts = _prompts_in(notebook)
        is_ours = notebook.assignment in (None, assignment.name)
        if is_ours and len(prompts) == len(assignment.questions):
            prompts_by_notebook.append(prompts)
            times_locked.update({cell.source for cell in notebook.contents if _is_locked(cell)})

    questions = []
    for position, question in enumerate(assignment.questions):
        versions = [prompts[position] for prompts in prompts_by_notebook]
        prompt = mode(versions) if versions else f"# Question {position + 1}"
        questions.append(replace(question, prompt=prompt))
    half = len(prompts_by_notebook) / 2
    handout = tuple(source for source, times in times_locked.items() if times > half)
    return replace(assignment, questions=tuple(questions), handout=handout)


def _prompts_in(notebook: Notebook) -> list[str]:
    sources = [cell.source for cell in notebook.contents if POINTS_LINE.search(cell.source)]
    return [POINTS_LINE.sub("", source).strip() for source in sources]


def _start(prompt: str, cells: tuple[Cell, ...]) -> int | None:
    """The first cell that has the prompt's heading or, failing that, its words or its number."""
    heading = _title(_first_line(prompt))
    if not heading:
        return None
    for part_of in (_whole, _words_part, _number_part):
        for position, cell in enumerate(cells):
            if any(part_of(title) == part_of(heading) for title in _titles_in(cell)):
                return position
    return None


def _whole(title: str) -> str:
    return title


def _words_part(title: str) -> str:
    """What follows the colon in "question 3: plot it"."""
    return title.partition(":")[2] or title


def _number_part(title: str) -> str:
    """The "question 3" of "question 3: plot it"."""
    return re.split("[:.]", title)[0]


def _titles_in(cell: Cell) -> list[str]:
    """The first line of a cell of prose, and its headings."""
    lines = [] if cell.is_code else cell.source.strip().splitlines()
    headings = [line for line in lines if line.startswith("#")]
    return [_title(line) for line in lines[:1] + headings]


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0]


def _output_words(cell: Cell) -> list[str]:
    """The words of a cell's outputs, less what changes when the notebook is run again."""
    text = json.dumps(cell.stored.get("outputs") or [], sort_keys=True)
    return _VARIES_BETWEEN_RUNS.sub(" ", text).split()


def _is_locked(cell: Cell) -> bool:
    metadata = cell.stored.get("metadata")
    return isinstance(metadata, dict) and metadata.get("editable") is False


def _title(line: str) -> str:
    return _single_spaced(line.strip("#* ")).casefold()


def _single_spaced(text: str) -> str:
    return " ".join(text.split())
