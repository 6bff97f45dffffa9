"""Blackboard: TASK_USER_attempt_TIME_FILE, and a receipt for each attempt."""

import re
from collections.abc import Iterator
from pathlib import Path

from olp_course._notebook import decoded
from olp_course._sites.exchange import Upload

_NAME = re.compile(
    r"(?P<who>.+_.+)_attempt_(?P<time>\d{4}(-\d\d){5})(_(?P<file>.+)|(?P<receipt>\.txt))"
)


def uploads(entries: list[Path]) -> Iterator[Upload]:
    matches = {path: match for path in entries if (match := _NAME.fullmatch(path.name))}
    # The task's title and the user's name may both hold underscores: the receipt tells them apart.
    people = {}
    for path, match in matches.items():
        if match["receipt"] and (person := _name_and_user(path)):
            people[match["who"]] = person

    for path, match in matches.items():
        if match["who"] in people:
            name, user = people[match["who"]]
        else:  # the name keeps all that may be the user's, so that z_berg is not a_berg
            name = match["who"].partition("_")[2]
            user = match["who"].rpartition("_")[2]
        yield Upload(path, match["file"] or "", "Blackboard", name, user, match["time"])


def _name_and_user(receipt: Path) -> tuple[str, str] | None:
    """Read a receipt's first line, such as "Name: Wei Li (wli)"."""
    try:
        with receipt.open("rb") as file:
            line, _ = decoded(file.readline(500))
    except OSError:
        return None
    match = re.match(r"[^:\n]+: *(.+) \((.+?)\)", line)
    return (match[1], match[2]) if match else None
