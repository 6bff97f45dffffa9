"""What `olp grade` and `olp marks` print when they have finished."""

from olp_course._marking import folder, gradebook
from olp_course._marking.record import BLANK, Record
from olp_course._marking.results import Results

_TITLE_WIDTH = 12
_FILES = {
    "Marks": folder.TABLE,
    "To mark": "written",
    "Feedback": "feedback",
    "Leaderboard": folder.LEADERBOARD,
    "For Canvas": folder.CANVAS,
    "For Moodle": folder.WORKSHEET,
    "Moodle zip": folder.FEEDBACK_ZIP,
}


def summary(results: Results) -> str:
    record = results.record
    facts = {"Totals": _totals(record)}
    for title, name in _FILES.items():
        if (results.path / name).exists():
            facts[title] = str(results.path / name)
    facts["Blank, so 0"] = "; ".join(_blank_answers(record))
    facts["Columns kept, but not counted"] = ", ".join(_extra_columns(record))
    if record.class_list.people:
        facts["Handed in nothing"] = "; ".join(results.attendance.absent) or "nobody on the list"

    lines = [f"{title}:".ljust(_TITLE_WIDTH) + f" {text}" for title, text in facts.items() if text]
    for key, row in record.rows.items():
        is_listed = key in results.attendance.people
        if not is_listed and not record.students[key].handed_in:
            lines.append(f"{row['student']} has a row, but no submission")
    lines += results.remarks
    lines += [f"Check {problem}" for problem in results.problems()]
    return "\n".join(lines)


def _totals(record: Record) -> str:
    finished = [key for key in record.rows if gradebook.total(record, key) is not None]
    points = record.assignment.points
    return f"{len(finished)} of {len(record.rows)} students have one, out of {points:g}"


def _blank_answers(record: Record) -> list[str]:
    return [
        f"{row['student']} ({question.name})"
        for row in record.rows.values()
        for question in record.assignment.written
        if row[question.name] == BLANK
    ]


def _extra_columns(record: Record) -> list[str]:
    ours = gradebook.columns(record.assignment, optional=True)
    titles = dict.fromkeys(title for row in record.rows.values() for title in row)
    return [title for title in titles if title not in ours]
