"""Blackboard: TASK_USER_attempt_TIME_FILE, and a receipt for each attempt."""

import re
from collections.abc import Iterator
from contextlib import suppress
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
    for path in (path for path in matches if matches[path]["receipt"]):
        with suppress(OSError), path.open("rb") as receipt:
            if line := re.match(r"[^:\n]+: *(.+) \((.+?)\)", decoded(receipt.readline(500))[0]):
                people[matches[path]["who"]] = line[1], line[2]
    for path, match in matches.items():
        # Without one, the name keeps all that may be the user's, so z_berg is not a_berg.
        guess = match["who"].partition("_")[2], match["who"].rpartition("_")[2]
        name, user = people.get(match["who"], guess)
        yield Upload(path, match["file"] or "", "Blackboard", name, user, match["time"])
