"""Gradescope: a folder for each submission, and a file that says whose each is."""

from collections.abc import Iterator
from pathlib import Path

from olp_course._sites.exchange import Upload


def uploads(entries: list[Path]) -> Iterator[Upload]:
    for path in (entry for entry in entries if entry.name == "submission_metadata.yml"):
        import yaml  # type: ignore[import-untyped, unused-ignore]

        try:
            # This loader makes only strings, so an ID keeps its leading zeros.
            listed = yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
            for folder in (entry for entry in entries if entry.name in listed):
                details = listed[folder.name]
                for person in details.get(":submitters", ()):
                    number = str(person.get(":sid") or person.get(":email", ""))
                    name, time = str(person.get(":name") or number), details.get(":created_at", "")
                    yield Upload(folder, "", "Gradescope", name, number, str(time))
        except (yaml.YAMLError, AttributeError, TypeError):
            raise ValueError(f"{path.name} is damaged; export the submissions again") from None
