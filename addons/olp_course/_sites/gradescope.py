"""Gradescope: a folder for each submission, and a file that says whose each is."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from olp_course._sites.exchange import Upload

_METADATA = "submission_metadata.yml"


def uploads(entries: list[Path]) -> list[Upload]:
    metadata = next((entry for entry in entries if entry.name == _METADATA), None)
    if metadata is None:
        return []
    import yaml  # type: ignore[import-untyped, unused-ignore]

    # This loader makes only strings, so an ID keeps its leading zeros.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    found: list[Upload] = []
    try:
        submissions = yaml.load(metadata.read_bytes(), loader)
        for folder in entries:
            if folder.name in submissions:
                found += _of_each_submitter(folder, submissions[folder.name])
    except (yaml.YAMLError, AttributeError, TypeError):
        raise ValueError(f"{_METADATA} is damaged; export the submissions again") from None
    return found


def _of_each_submitter(folder: Path, details: dict[str, Any]) -> Iterator[Upload]:
    time = str(details.get(":created_at", ""))
    for person in details.get(":submitters", ()):
        id = str(person.get(":sid") or person.get(":email", ""))
        name = str(person.get(":name") or id)
        yield Upload(folder, "", "Gradescope", name, id, time)
