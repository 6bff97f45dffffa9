"""What goes back to the students: their feedback, and the files that a course site imports."""

from dataclasses import replace

from olp_course._formats import as_csv
from olp_course._marking import gradebook, reports
from olp_course._marking.attendance import Attendance
from olp_course._marking.folder import CANVAS, FEEDBACK_ZIP, WORKSHEET
from olp_course._marking.record import Record
from olp_course._names import file_names
from olp_course._sites import canvas, moodle
from olp_course._sites.classlist import ClassList
from olp_course._sites.exchange import Person, Returned


def files(record: Record, attendance: Attendance, remarks: list[str]) -> dict[str, bytes]:
    """Each file, by its path in the folder. What the instructor should know goes in `remarks`."""
    found = {}
    returned = []
    for name, key in zip(feedback_names(record), record.rows, strict=True):
        result = _result(record, key)
        if result.feedback:
            found[name] = result.feedback.encode(errors="replace")
        returned += _addressed(result, attendance.people.get(key), record.class_list)

    sites = {result.site for result in returned} | {record.class_list.site}
    if canvas.SITE in sites and not record.canvas:
        record.canvas = record.assignment.name
    if record.canvas:
        found[CANVAS] = _for_canvas(record, returned, remarks)
    if moodle.SITE in sites:
        found |= _for_moodle(record, returned, remarks)
    return found


def feedback_names(record: Record) -> list[str]:
    """Where the feedback of each row goes."""
    labels = [row["student"] for row in record.rows.values()]
    return [f"feedback/{name}.txt" for name in file_names(labels)]


def _result(record: Record, key: str) -> Returned:
    row = record.rows[key]
    student = record.students[key]
    total = gradebook.total(record, key)
    feedback = ""
    if student.handed_in or total is not None:
        feedback = reports.feedback(row["student"], student.grade, row, total, student.handed_in)
    return Returned(row["name"], row["id"], student.site, total, feedback)


def _addressed(result: Returned, people: list[Person] | None, listed: ClassList) -> list[Returned]:
    """A row's result, for each of its `people`. They are None if the list cannot place the row."""
    if not listed.people:
        return [result]
    if people is None:  # only Canvas's IDs mean the same person in every assignment
        return [result] if result.site == canvas.SITE else []
    if listed.site:
        return [replace(result, name=p.name, id=p.id, site=listed.site) for p in people]
    return [result] if people else []


def _for_canvas(record: Record, returned: list[Returned], remarks: list[str]) -> bytes:
    points = record.assignment.points
    maximum = canvas.maximum(record.canvas, record.class_list.maxima)
    if maximum is None:
        remarks.append(
            f"{CANVAS} is out of {points:g}, and Canvas does not scale it. If {record.canvas!r} is "
            "worth something else there, give Canvas's export of the grade book as --class-list, "
            "and the assignment's title in it as --canvas"
        )
    elif maximum != points:
        remarks.append(f"Canvas's maximum is {maximum:g}, so {CANVAS} is scaled to that")
    for name in canvas.unplaced(returned):
        remarks.append(f"{CANVAS} lacks {name}, who has a namesake: type their `id`")
    table = canvas.gradebook(record.canvas, points, maximum or points, returned)
    return as_csv(table, encoding="utf-8")


def _for_moodle(record: Record, returned: list[Returned], remarks: list[str]) -> dict[str, bytes]:
    found = {FEEDBACK_ZIP: moodle.feedback_zip(returned)}
    if record.class_list.worksheet:
        points = record.assignment.points
        table, warnings = moodle.worksheet(record.class_list.worksheet, points, returned)
        found[WORKSHEET] = as_csv(table, encoding="utf-8")
        remarks += warnings
        remarks.append(f"Upload {WORKSHEET} before {FEEDBACK_ZIP}, or Moodle skips every grade")
    else:
        remarks.append(
            "Give Moodle's grading worksheet with --moodle to have it filled in. "
            f"Do that before you upload {FEEDBACK_ZIP}"
        )
    return found
