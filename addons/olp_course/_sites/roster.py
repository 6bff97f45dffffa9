"""From a folder or a zip file to one submission for each student."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from olp_course import _notebook, _sites
from olp_course._assignment import Assignment
from olp_course._names import own_words, printable, words
from olp_course._sites.archive import Unpacker
from olp_course._sites.exchange import Upload

_LITTER = ("__macosx", "__pycache__", "thumbs.db", "desktop.ini")
_PRINTOUTS = (".pdf", ".html", ".zip")  # of a notebook, as in 2-ola.ipynb.pdf
_STUDENT_ZIP_MEGABYTES = 200


@dataclass
class Submission:
    name: str
    id: str = ""
    site: str = ""
    notebook: Path | None = None
    files: dict[str, Path] = field(default_factory=dict)  # by their paths from the notebook
    notes: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)  # its names in a table that has no keys


class Roster:
    """Finds the submissions for an assignment, and lists what it leaves aside in `ignored`."""

    def __init__(self, assignment: Assignment, scratch: Path) -> None:
        self.assignment = assignment
        self._unpacker = Unpacker(scratch)
        self.ignored = self._unpacker.skipped

    def find(self, source: Path, ours: Container[Path] = ()) -> list[Submission]:
        entries = [entry for entry in self._entries(source) if entry.resolve() not in ours]
        people = self._people(_sites.uploads(entries))
        found = [self.submission(theirs) for theirs in people]
        taken = {upload.path for theirs in people for upload in theirs}
        found += self._plain([entry for entry in entries if entry not in taken], bool(people))

        ids = Counter((submission.site, submission.id) for submission in found)
        names: set[str] = set()
        for submission in found:
            if submission.id and ids[submission.site, submission.id] > 1:
                submission.notes.append(f"Someone else has the ID {submission.id} too.")
                submission.id = submission.site = ""
            base, copy = submission.name, 1
            while not submission.id and submission.name.casefold() in names:
                copy += 1
                submission.name = f"{base} ({copy})"
            names |= set() if submission.id else {submission.name.casefold()}
        if not found:
            raise ValueError(f"there are no submissions in {source}")
        return found

    def submission(self, uploads: list[Upload]) -> Submission:
        """Choose one notebook among all that a student handed in: the latest that has answers."""
        who = uploads[-1]
        found = Submission(printable(who.name), printable(who.id), who.site)
        found.aliases = [_label(upload.path.name) for upload in uploads]
        found.notes += dict.fromkeys(upload.note for upload in uploads if upload.note)
        files = [file for upload in uploads for file in _files(upload)]
        files = [inner for file in files for inner in self._opened(file, found)]
        files.sort(key=lambda file: (file.attempt, file.number, file.path.stat().st_mtime))

        own = [file for file in files if file.file]
        notebooks = [file for file in own if _is_notebook(file.file)] or own * (len(own) == 1)
        chosen = notebooks[-1] if notebooks else None
        if len(notebooks) > 1:
            rivals = self._rivals(notebooks)
            chosen = max(reversed(rivals), key=lambda f: (f.attempt, self._answered(f.path) > 0))
            found.notes.append(f"Of {len(notebooks)} notebooks, {_described(chosen)} was graded.")
        if chosen:
            found.notebook = chosen.path
            found.aliases += [_label(f"{u.path.name}/{chosen.file}") for u in uploads]
            if chosen.attempt < max(upload.attempt for upload in uploads):
                found.notes += [f"The last attempt has no notebook: {_described(chosen)} counts."]

        runs = {name for book in _notebook.readable([found.notebook]) for name in book.runs}
        room = _notebook.LARGEST_MEGABYTES * 2**20
        for file in reversed([file for file in files if file is not chosen]):
            name, size = PurePosixPath(file.file), file.path.stat().st_size
            with suppress(ValueError):
                name = name.relative_to(PurePosixPath(chosen.file if chosen else "").parent)
            if not file.file:
                reason = "the course site wrote it"
            elif str(name) in found.files or (chosen and file.file == chosen.file):
                reason = "another version was graded"
            elif size > room:
                reason = f"a notebook may have {_notebook.LARGEST_MEGABYTES} MB beside it"
            else:
                found.files[str(name)], room = file.path, room - size
                reason = "" if name.suffix == ".py" else "it was only put beside the notebook"
                if file.site == "Canvas" and (first := _as_first_named(str(name))) in runs:
                    found.files.setdefault(first, file.path)
            if reason:
                self.ignored.append(f"{printable(file.path.name)}, of {found.name}: {reason}")
        return found

    def _entries(self, source: Path) -> list[Path]:
        if _is_notebook(source.name) if source.is_file() else _sites.uploads([source]):
            return [source]  # one student's
        if not source.exists():
            raise ValueError(f"{source} is not a folder or a zip file; give the submissions")
        zipped = source.is_file()
        entries = _listed(self._unpacker.unpack(source) if zipped else source)
        while len(entries) == 1 and entries[0].is_dir() and not _sites.uploads(entries):
            inner = _listed(entries[0])
            several = sum(entry.is_dir() or _is_notebook(entry.name) for entry in inner) > 1
            wraps = zipped and (several or entries[0].name == source.stem)
            if not (wraps or _sites.uploads(inner)):
                break
            entries, zipped = inner, False
        return entries

    def _people(self, uploads: list[Upload]) -> list[list[Upload]]:
        """Each person's uploads, less the files that only look like Canvas's."""
        people = defaultdict(list)
        for upload in uploads:
            people[upload.site, upload.id or upload.path, *words(upload.name)].append(upload)
        ids = Counter(person[:2] for person in people)

        def is_chance(theirs: list[Upload]) -> bool:
            """As with ada_2025_3_hw and bob_2025_3_hw, or hw_2_1234_ada and hw_2_5678_bob."""
            who, title = theirs[0], self.assignment.name
            if who.site != "Canvas" or ids[who.site, who.id] > 1:
                return who.site == "Canvas"
            if len(theirs) == 1 or (len(people) > 1 and own_words(who.name, title)):
                return False
            rivals = self._rivals([upload for upload in theirs if _is_notebook(upload.file)])
            names = {"".join(own_words(u.file, title)) for u in rivals if self._answered(u.path)}
            return len(names - {""}) > 1

        return [theirs for theirs in people.values() if not is_chance(theirs)]

    def _rivals(self, files: list[Upload]) -> list[Upload]:
        """Those that may be the one to grade: not another assignment, nor one that is run."""
        read = {f: book for f in files if files[1:] for book in _notebook.readable([f.path])}
        runs = {name for notebook in read.values() for name in notebook.runs}
        most = max((self._answered(file.path) for file in read), default=0)
        ours = [
            f for f in files if f not in read or read[f].assignment in (None, self.assignment.name)
        ]
        # One that holds the answers is graded even if a notebook of experiments runs it.
        return [
            file
            for file in ours
            if not {PurePosixPath(file.file).name, _as_first_named(file.file)} & runs
            or self._answered(file.path) == most > 0
        ] or files

    def _plain(self, entries: list[Path], in_export: bool) -> Iterator[Submission]:
        """A notebook, a zip file or a sub-folder for each student, named after them."""
        loose = [entry for entry in entries if entry.is_file() and _is_notebook(entry.name)]
        helpers = _imported([entry for entry in entries if entry.suffix == ".py"], loose)
        runs = {name for notebook in _notebook.readable(loose) for name in notebook.runs}
        helpers += [path for path in loose if path.name in runs and not self._answered(path)]
        for entry in (entry for entry in entries if entry not in helpers):
            name = re.sub(r"(?i)\.zip$", "", _label(entry.name))
            upload = Upload(entry, "" if entry.is_dir() else entry.name, "", name)
            files = _files(upload)
            notebooks = self._rivals([file for file in files if _is_notebook(file.file)])
            if in_export and not notebooks:
                self.ignored.append(f"{printable(entry.name)}: it is no student's work")
            elif len(notebooks) > 1:  # it may be the folder of a whole group
                others = [file for file in files if file not in notebooks]
                for file in notebooks:
                    name = _label(f"{printable(entry.name)}/{file.file}")
                    yield self.submission([*others, replace(file, name=name)])
            else:
                submission = self.submission([upload])
                if entry in loose:
                    submission.files = {helper.name: helper for helper in helpers}
                yield submission

    def _opened(self, file: Upload, submission: Submission) -> list[Upload]:
        """The files in a student's own zip file, or else the file itself."""
        if file.file.lower().endswith(".zip"):
            try:
                folder = self._unpacker.unpack(file.path, _STUDENT_ZIP_MEGABYTES)
            except ValueError as error:
                submission.notes.append(f"Not unpacked: {error}.")
            else:
                inner = _files(replace(file, path=folder))
                if any(_is_notebook(item.file) or item.file.endswith(".py") for item in inner):
                    return inner
        return [file]

    def _answered(self, path: Path) -> int:
        """How many of the names that the tests ask for a notebook defines."""
        cells = (
            cell for notebook in _notebook.readable([path]) for cell in notebook.cells.values()
        )
        code = "\n".join(cell for cell in cells if "NotImplementedError" not in cell)
        return len(set(self.assignment.names) & set(re.findall(r"(?m)^(?:def )?(\w+) *[(=]", code)))


def _files(upload: Upload) -> list[Upload]:
    if upload.path.is_file():
        return [replace(upload, file=printable(upload.file))]
    names = {path: path.relative_to(upload.path) for path in sorted(upload.path.rglob("*"))}
    return [
        replace(upload, path=path, file=printable(name.as_posix()))
        for path, name in names.items()
        if path.is_file() and not any(map(_is_litter, name.parts))
    ]


def _imported(modules: list[Path], notebooks: list[Path]) -> list[Path]:
    """The loose modules that are imported. Any other may be all that some student handed in."""
    read = _notebook.readable(notebooks if modules else [])
    sources = [source for notebook in read for source in notebook.cells.values()]
    found: list[Path] = []
    for _ in modules:  # one may import another
        lines = " ".join(re.findall(r"(?m)^\s*(?:import|from|%run) .*", "\n".join(sources)))
        new = [m for m in modules if m not in found and m.stem in re.findall(r"\w+", lines)]
        sources = [module.read_text(encoding="utf-8", errors="replace") for module in new]
        found += new
    return found


def _listed(folder: Path) -> list[Path]:
    return [entry for entry in sorted(folder.iterdir()) if not _is_litter(entry.name)]


def _as_first_named(name: str) -> str:
    """Canvas adds -1, -2 and so on to a name that the student has used before."""
    return re.sub(r"-\d+(?=\.ipynb$)", "", name)


def _described(file: Upload) -> str:
    return printable(f"{file.file} of {file.attempt}" if file.attempt else file.file)


def _is_notebook(name: str) -> bool:
    return ".ipynb" in name.lower().rpartition("/")[2] and not name.lower().endswith(_PRINTOUTS)


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER


def _label(name: str) -> str:
    return printable(re.sub(r"(?i)\.ipynb$", "", name))
