"""Finding the written answers in a notebook: they are the cells under each question's heading."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count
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
    cells = notebook.contents
    starts = {q.name: _start(q.prompt, cells) for q in assignment.questions}
    given = {_squeezed(source) for source in assignment.handout}
    answers, sections = {}, {}
    for question in assignment.written:
        if (start := starts[question.name]) is None:
            doubt = "The question's heading is not in this notebook."
            answers[question.name] = Answer(_own(cells, given), doubt)
            continue
        end = min((s for s in starts.values() if s is not None and s > start), default=len(cells))
        asked = set(map(_squeezed, question.prompt.splitlines()))
        lines = _POINTS.sub("", cells[start].source).splitlines()
        added = [line for line in lines if not line.strip() or _squeezed(line) not in asked]
        in_prompt = replace(cells[start], source="\n".join(added))
        sections[question.name] = [in_prompt, *cells[start + 1 : end]]
        answers[question.name] = Answer(_own(sections[question.name], given))

    for question in assignment.written:
        if answers[question.name].is_blank:
            stray = _stray(question, cells, starts, sections.values(), given)
            answers[question.name] = Answer(stray, MISPLACED if stray else "")
    return answers


def _stray(
    question: Question,
    cells: tuple[Cell, ...],
    starts: Mapping[str, int | None],
    sections: Iterable[list[Cell]],
    given: set[str],
) -> tuple[Cell, ...]:
    """The student's cells that may answer a question under which they wrote nothing."""
    placed = {cell.name for section in sections for cell in section}
    headings = {cells[start].name for start in starts.values() if start is not None}
    doubtful: set[str] = set()
    for section in sections:
        if section[-1].name == cells[-1].name:  # the last takes in all that is added at the end
            prose = [cell.name for cell in _own(section, given) if not cell.is_code]
            is_untouched = any(cell.source.strip() == TEXT_PLACEHOLDER for cell in section)
            answer = [] if is_untouched else [cell.name for cell in section]
            answer = answer[: answer.index(prose[0]) + 1] if answer and prose else answer
            doubtful = {cell.name for cell in section} - set(answer)
    number = re.search(r"\d+", question.prompt.strip().partition("\n")[0] or question.name)
    mention = rf"(?im)(\bq[a-z]*\.? ?|^\W*){number[0]}\b" if number else re.escape(question.name)
    first = min(start for start in starts.values() if start is not None)
    # An early bundle's handout is known only in part, so its opening would look like an answer.
    is_known = TEXT_PLACEHOLDER in given
    unplaced = {c.name for c in cells[0 if is_known else first :] if not c.is_code} - placed
    return tuple(
        cell
        for cell in _own((cell for cell in cells if cell.name not in headings), given)
        if cell.name in doubtful | unplaced
        or (cell.name in placed and not cell.is_code and re.search(mention, cell.source))
    )


def with_prompts(assignment: Assignment, notebooks: Iterable[Notebook]) -> Assignment:
    """Recover what a bundle of format 1 lacks, from the cells on which most notebooks agree."""
    if assignment.handout:
        return assignment
    prompts: list[Counter[str]] = [Counter() for _ in assignment.questions]
    locked: Counter[str] = Counter()
    for notebook in notebooks:
        asked = [cell.source for cell in notebook.contents if _POINTS.search(cell.source)]
        if len(asked) == len(prompts) and notebook.assignment in (None, assignment.name):
            for votes, source in zip(prompts, asked, strict=True):
                votes[_POINTS.sub("", source).strip()] += 1
            locked.update({cell.source for cell in notebook.contents if _is_locked(cell)})
    questions = tuple(
        replace(question, prompt=max(votes, key=votes.__getitem__, default=f"# Question {number}"))
        for number, question, votes in zip(count(1), assignment.questions, prompts)
    )
    handout = tuple(source for source, votes in locked.items() if 2 * votes > prompts[0].total())
    return replace(assignment, questions=questions, handout=handout)


def _start(prompt: str, cells: tuple[Cell, ...]) -> int | None:
    """The first cell that has the prompt's first line or, failing that, its title or number."""
    heading = _title(prompt.strip().partition("\n")[0])
    for part in (
        lambda title: title,
        lambda title: title.partition(":")[2] or title,
        lambda title: re.split("[:.]", title)[0],
    ):
        for number, cell in enumerate(cells):
            lines = [] if cell.is_code else cell.source.strip().splitlines()
            titles = [_title(line) for line in lines if line is lines[0] or line.startswith("#")]
            if heading and part(heading) in map(part, titles):
                return number
    return None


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
