"""From a folder or a zip file to one submission for each student."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from pathlib import Path

from olp_course import _notebook, _sites
from olp_course._assignment import Assignment
from olp_course._names import own_words, printable, words
from olp_course._sites import canvas
from olp_course._sites.archive import Unpacker
from olp_course._sites.exchange import Upload
from olp_course._sites.submission import (
    Submission,
    candidates,
    count_answers,
    files_in,
    is_litter,
    is_notebook,
    label,
    run_by,
    submission_from,
)

_IMPORT_LINE = re.compile(r"(?m)^\s*(?:import|from|%run) .*")


class Roster:
    """Finds the submissions for an assignment, and lists what it leaves aside in `ignored`."""

    def __init__(self, assignment: Assignment, scratch: Path) -> None:
        self._assignment = assignment
        self._unpacker = Unpacker(scratch)
        self.ignored = self._unpacker.skipped

    def find(self, source: Path, ours: Container[Path] = ()) -> list[Submission]:
        """The submissions in a folder or a zip file. What is `ours` is passed over."""
        entries = [entry for entry in self._entries(source) if entry.resolve() not in ours]
        people = self._by_person(_sites.uploads(entries))
        found = [self.submission(uploads) for uploads in people]

        from_a_site = {upload.path for uploads in people for upload in uploads}
        others = [entry for entry in entries if entry not in from_a_site]
        found += self._named_after_files(others, in_export=bool(people))
        if not found:
            raise ValueError(f"there are no submissions in {source}")
        _drop_shared_ids(found)
        _number_namesakes(found)
        return found

    def submission(self, uploads: list[Upload]) -> Submission:
        return submission_from(uploads, self._assignment, self._unpacker)

    def _entries(self, source: Path) -> list[Path]:
        """The files and folders that the students handed in."""
        if not source.exists():
            raise ValueError(f"{source} is not a folder or a zip file; give the submissions")
        is_zip = source.is_file() and not is_notebook(source.name)
        if not is_zip and (source.is_file() or _sites.uploads([source])):
            return [source]  # one student's

        entries = _listed(self._unpacker.unpack(source) if is_zip else source)
        # Zipping a folder, and not its contents, puts everything one level down.
        if is_zip and _is_lone_folder(entries) and _looks_like_a_class(entries[0], source.stem):
            entries = _listed(entries[0])
        # So does a course site that wraps its export in a folder.
        if _is_lone_folder(entries) and _sites.uploads(_listed(entries[0])):
            entries = _listed(entries[0])
        return entries

    def _by_person(self, uploads: list[Upload]) -> list[list[Upload]]:
        """Each person's uploads, less the files that only look like Canvas's."""
        people = defaultdict(list)
        for upload in uploads:
            who = upload.id or upload.path  # with no ID, each upload stands alone
            people[upload.site, who, tuple(words(upload.name))].append(upload)
        names_per_id = Counter((theirs[0].site, theirs[0].id) for theirs in people.values())

        def only_look_like_canvas(theirs: list[Upload]) -> bool:
            first = theirs[0]
            if first.site != canvas.SITE:
                return False
            if names_per_id[first.site, first.id] > 1:  # as with ada_2025_3_hw and bob_2025_3_hw
                return True
            is_named = len(people) > 1 and own_words(first.name, self._assignment.name)
            return not is_named and self._has_several_authors(theirs)

        return [theirs for theirs in people.values() if not only_look_like_canvas(theirs)]

    def _has_several_authors(self, uploads: list[Upload]) -> bool:
        """As with hw_2_1234_ada and hw_2_5678_bob, which look like two files from user 2."""
        notebooks = [upload for upload in uploads if is_notebook(upload.file)]
        if len(notebooks) < 2:
            return False
        authors = {
            "".join(own_words(notebook.file, self._assignment.name))
            for notebook in candidates(notebooks, self._assignment)
            if count_answers(notebook.path, self._assignment)
        }
        return len(authors - {""}) > 1

    def _named_after_files(self, entries: list[Path], in_export: bool) -> Iterator[Submission]:
        """A notebook, a zip file or a sub-folder for each student, named after them."""
        loose = [entry for entry in entries if entry.is_file() and is_notebook(entry.name)]
        helpers = self._helpers(loose, entries)
        for entry in entries:
            if entry in helpers:
                continue
            name = re.sub(r"(?i)\.zip$", "", label(entry.name))
            upload = Upload(entry, file="" if entry.is_dir() else entry.name, site="", name=name)
            files = files_in(upload)
            notebooks = candidates([f for f in files if is_notebook(f.file)], self._assignment)
            if in_export and not notebooks:
                self.ignored.append(f"{printable(entry.name)}: it is no student's work")
            elif len(notebooks) > 1:  # it may be the folder of a whole group
                shared = [file for file in files if file not in notebooks]
                for notebook in notebooks:
                    name = label(f"{printable(entry.name)}/{notebook.file}")
                    yield self.submission([*shared, replace(notebook, name=name)])
            else:
                submission = self.submission([upload])
                if entry in loose:
                    submission.files = {helper.name: helper for helper in helpers}
                yield submission

    def _helpers(self, notebooks: list[Path], entries: list[Path]) -> list[Path]:
        """The loose files that these notebooks import or run. Any other is some student's work."""
        modules = [entry for entry in entries if entry.suffix == ".py"]
        run = run_by(notebooks)
        helper_notebooks = [
            path
            for path in notebooks
            if path.name in run and not count_answers(path, self._assignment)
        ]
        return _imported(modules, notebooks) + helper_notebooks


def _imported(modules: list[Path], notebooks: list[Path]) -> list[Path]:
    """The modules that the notebooks import, directly or through one another."""
    if not modules:
        return []
    sources = [cell for read in _notebook.readable(notebooks) for cell in read.cells.values()]
    found: list[Path] = []
    while sources:
        import_lines = _IMPORT_LINE.findall("\n".join(sources))
        names = re.findall(r"\w+", " ".join(import_lines))
        new = [module for module in modules if module.stem in names and module not in found]
        found += new
        sources = [module.read_text(encoding="utf-8", errors="replace") for module in new]
    return found


def _drop_shared_ids(submissions: list[Submission]) -> None:
    holders = Counter((submission.site, submission.id) for submission in submissions)
    for submission in submissions:
        if submission.id and holders[submission.site, submission.id] > 1:
            submission.notes.append(f"Someone else has the ID {submission.id} too.")
            submission.id = ""
            submission.site = ""


def _number_namesakes(submissions: list[Submission]) -> None:
    """Tell apart those who have no ID to do it."""
    taken = set()
    for submission in submissions:
        if submission.id:
            continue
        name, number = submission.name, 1
        while submission.name.casefold() in taken:
            number += 1
            submission.name = f"{name} ({number})"
        taken.add(submission.name.casefold())


def _is_lone_folder(entries: list[Path]) -> bool:
    """Whether there is just one entry, a folder that no course site has named after a student."""
    return len(entries) == 1 and entries[0].is_dir() and not _sites.uploads(entries)


def _looks_like_a_class(folder: Path, zip_name: str) -> bool:
    """Whether the one folder in a zip file holds the class, and not one student's work."""
    inside = _listed(folder)
    works = [entry for entry in inside if entry.is_dir() or is_notebook(entry.name)]
    return len(works) > 1 or folder.name == zip_name


def _listed(folder: Path) -> list[Path]:
    return [entry for entry in sorted(folder.iterdir()) if not is_litter(entry.name)]
