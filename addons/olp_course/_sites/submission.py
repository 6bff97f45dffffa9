"""From all that one student handed in to the notebook to grade, and the files to put beside it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from olp_course import _notebook
from olp_course._assignment import Assignment
from olp_course._names import printable
from olp_course._sites import canvas
from olp_course._sites.archive import Unpacker
from olp_course._sites.exchange import Upload

_LITTER = ("__macosx", "__pycache__", "thumbs.db", "desktop.ini")
_PRINTOUTS = (".pdf", ".html", ".zip")  # of a notebook, as in 2-ola.ipynb.pdf
_STUDENT_ZIP_MEGABYTES = 200
_DEFINITION = re.compile(r"(?m)^(?:def )?(\w+) *[(=]")


@dataclass
class Submission:
    name: str
    id: str = ""
    site: str = ""
    notebook: Path | None = None
    files: dict[str, Path] = field(default_factory=dict)  # by their paths from the notebook
    notes: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)  # its names in a table that has no keys


def submission_from(
    uploads: list[Upload], assignment: Assignment, unpacker: Unpacker
) -> Submission:
    """One student's submission. The files that it leaves aside are listed in the `unpacker`."""
    who = uploads[-1]
    submission = Submission(printable(who.name), printable(who.id), who.site)
    submission.aliases = [label(upload.path.name) for upload in uploads]
    submission.notes = list(dict.fromkeys(upload.note for upload in uploads if upload.note))

    files = []
    for upload in uploads:
        for file in files_in(upload):
            files += _unzipped(file, unpacker, submission.notes)
    files.sort(key=lambda file: (file.attempt, file.number, file.path.stat().st_mtime))

    chosen = _choose_notebook(files, assignment, submission.notes)
    if chosen:
        submission.notebook = chosen.path
        submission.aliases += [label(f"{upload.path.name}/{chosen.file}") for upload in uploads]
        if chosen.attempt < max(upload.attempt for upload in uploads):
            counts = f"{_described(chosen)} counts"
            submission.notes.append(f"The last attempt has no notebook: {counts}.")

    for file in reversed(files):  # the latest first, so that it takes the name
        if file is not chosen and (reason := _put_beside(submission, file, chosen)):
            unpacker.skipped.append(f"{printable(file.path.name)}, of {submission.name}: {reason}")
    _restore_names(submission)
    return submission


def _unzipped(file: Upload, unpacker: Unpacker, notes: list[str]) -> list[Upload]:
    """The files in a student's own zip file of code, or else the file itself."""
    if not file.file.lower().endswith(".zip"):
        return [file]
    try:
        folder = unpacker.unpack(file.path, _STUDENT_ZIP_MEGABYTES)
    except ValueError as error:
        notes.append(f"Not unpacked: {error}.")
        return [file]
    inner = files_in(replace(file, path=folder))
    has_code = any(is_notebook(item.file) or item.file.endswith(".py") for item in inner)
    return inner if has_code else [file]


def _choose_notebook(
    files: list[Upload], assignment: Assignment, notes: list[str]
) -> Upload | None:
    """The latest notebook with answers in the last attempt. A lone file may have any name."""
    own = [file for file in files if file.file]
    notebooks = [file for file in own if is_notebook(file.file)]
    if not notebooks:
        return own[0] if len(own) == 1 else None
    if len(notebooks) == 1:
        return notebooks[0]

    def rank(file: Upload) -> tuple[str, bool]:
        return file.attempt, count_answers(file.path, assignment) > 0

    chosen = max(reversed(candidates(notebooks, assignment)), key=rank)
    notes.append(f"Of {len(notebooks)} notebooks, {_described(chosen)} was graded.")
    return chosen


def _put_beside(submission: Submission, file: Upload, notebook: Upload | None) -> str:
    """Add a file to the submission if it belongs there, and return what ignored.txt says of it.

    Only a module that is added goes unlisted, since it is graded with the notebook that imports it.
    """
    path = PurePosixPath(file.file)
    home = PurePosixPath(notebook.file if notebook else "").parent
    name = str(path.relative_to(home) if path.is_relative_to(home) else path)
    size = sum(other.stat().st_size for other in [file.path, *submission.files.values()])
    if not file.file:
        return "the course site wrote it"
    if name in submission.files or (notebook and file.file == notebook.file):
        return "another version was graded"
    if size > _notebook.LARGEST_MEGABYTES * 2**20:
        return f"a notebook may have {_notebook.LARGEST_MEGABYTES} MB beside it"
    submission.files[name] = file.path
    return "" if path.suffix == ".py" else "it was only put beside the notebook"


def _restore_names(submission: Submission) -> None:
    """Let `%run` find a notebook that Canvas has renamed."""
    if submission.site == canvas.SITE and submission.files:
        wanted = run_by([submission.notebook])
        for name, path in list(submission.files.items()):
            if (first_name := canvas.as_first_named(name, ".ipynb")) in wanted:
                submission.files.setdefault(first_name, path)


def candidates(notebooks: list[Upload], assignment: Assignment) -> list[Upload]:
    """Those that may be the one to grade: not another assignment, nor a helper of the others."""
    if len(notebooks) < 2:
        return notebooks
    helpers = run_by([file.path for file in notebooks])
    answers = {file: count_answers(file.path, assignment) for file in notebooks}
    found = []
    for file in notebooks:
        notebook = _notebook.read_if_possible(file.path)
        is_ours = notebook is None or notebook.assignment in (None, assignment.name)
        names = {PurePosixPath(file.file).name, canvas.as_first_named(file.file, ".ipynb")}
        # One that holds the answers is graded even if a notebook of experiments runs it.
        holds_the_answers = answers[file] > 0 and answers[file] == max(answers.values())
        if is_ours and (holds_the_answers or names.isdisjoint(helpers)):
            found.append(file)
    return found or notebooks


def count_answers(path: Path, assignment: Assignment) -> int:
    """How many of the names that the tests ask for a notebook defines."""
    notebook = _notebook.read_if_possible(path)
    if notebook is None:
        return 0
    written = [cell for cell in notebook.cells.values() if "NotImplementedError" not in cell]
    defined = _DEFINITION.findall("\n".join(written))
    return len(set(assignment.names).intersection(defined))


def run_by(notebooks: Iterable[Path | None]) -> set[str]:
    """The names of the notebooks that these run with `%run`."""
    return {name for notebook in _notebook.readable(notebooks) for name in notebook.runs}


def files_in(upload: Upload) -> list[Upload]:
    """The upload itself or, if it is a folder, each file inside it."""
    if upload.path.is_file():
        return [replace(upload, file=printable(upload.file))]
    files = []
    for path in sorted(upload.path.rglob("*")):
        name = path.relative_to(upload.path)
        if path.is_file() and not any(map(is_litter, name.parts)):
            files.append(replace(upload, path=path, file=printable(name.as_posix())))
    return files


def is_notebook(name: str) -> bool:
    last_part = name.lower().rpartition("/")[2]
    return ".ipynb" in last_part and not last_part.endswith(_PRINTOUTS)


def is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER


def label(name: str) -> str:
    """What to call the student who handed in a file of this name."""
    return printable(re.sub(r"(?i)\.ipynb$", "", name))


def _described(file: Upload) -> str:
    return printable(f"{file.file} of {file.attempt}" if file.attempt else file.file)
