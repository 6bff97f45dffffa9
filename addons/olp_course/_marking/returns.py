"""What goes back to the students: their feedback, and the files that a course site imports."""

from collections.abc import Iterator
from dataclasses import replace

from olp_course._formats import as_csv
from olp_course._marking import gradebook, reports
from olp_course._marking.attendance import Attendance
from olp_course._marking.record import Record
from olp_course._names import file_names
from olp_course._sites import canvas, moodle
from olp_course._sites.exchange import Returned

CANVAS, WORKSHEET, FEEDBACK_ZIP = "canvas.csv", "moodle.csv", "moodle-feedback.zip"


def files(
    record: Record, attendance: Attendance, remarks: list[str]
) -> Iterator[tuple[str, bytes]]:
    results, listed, points = [], record.class_list, record.assignment.points
    names = file_names(row["student"] for row in record.rows.values())
    for name, (key, row) in zip(names, record.rows.items(), strict=True):
        student, total = record.students[key], gradebook.total(record, key)
        text = ""
        if student.handed_in or total is not None:
            text = reports.feedback(row["student"], student.grade, row, total, student.handed_in)
            yield f"feedback/{name}.txt", text.encode(errors="replace")
        result = Returned(row["name"], row["id"], student.site, total, text)
        people = attendance.people.get(key)
        if listed.site and people is not None:
            results += [replace(result, name=p.name, id=p.id, site=listed.site) for p in people]
        elif people or not listed.people or (people is None and result.site == canvas.SITE):
            results.append(result)  # of the rows that a list cannot place, only Canvas's are sure

    sites = {result.site for result in results} | {listed.site}
    if canvas.SITE in sites:
        record.canvas = record.canvas or record.assignment.name
    if record.canvas:
        yield CANVAS, as_csv(canvas.gradebook(record.canvas, points, results), encoding="utf-8")
        unplaced = dict.fromkeys(r.name for r in results if not canvas.can_place(r, results))
        remarks += [
            f"{CANVAS} lacks {name}, who has a namesake: type their `id`" for name in unplaced
        ]
    if listed.worksheet:
        table, warnings = moodle.worksheet(listed.worksheet, points, results)
        remarks += warnings
        yield WORKSHEET, as_csv(table, encoding="utf-8")
    elif moodle.SITE in sites:
        remarks.append(
            "Give Moodle's grading worksheet with --moodle to have it filled in. "
            f"For group work, do that before you upload {FEEDBACK_ZIP}"
        )
    if moodle.SITE in sites:
        yield FEEDBACK_ZIP, moodle.feedback_zip(results)
