"""What course sites export, and what they take back.

Each site is a module whose `uploads` picks its own files out of the entries of one folder.
"""

from pathlib import Path

from olp_course._sites import blackboard, brightspace, canvas, gradescope, moodle
from olp_course._sites.exchange import Upload

_SITES = (gradescope, moodle, blackboard, brightspace, canvas)  # Canvas's names are the loosest


def uploads(entries: list[Path]) -> list[Upload]:
    """What any course site would have written, among the entries of one folder."""
    found: list[Upload] = []
    for site in _SITES:
        taken = {upload.path for upload in found}
        found += site.uploads([entry for entry in entries if entry not in taken])
    return found
