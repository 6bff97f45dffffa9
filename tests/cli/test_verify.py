import contextlib
import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import olp
from olp import proofs
from olp.cli import _checks, main
from olp.proofs._statements import CHECKS
from olp.proofs._table import markdown_table

PAGE = Path(__file__).parents[2] / "book" / "verdicts.md"


def tables():
    blocks = PAGE.read_text("utf-8").split("\n\n")
    return [block.splitlines() for block in blocks if block.startswith("|")]


@pytest.mark.thorough
def test_every_statement_holds_and_the_book_says_what_was_measured(monkeypatch):
    """The suite's one run at full size, so everything that needs one is asserted here."""
    results, report = [], _checks._report
    monkeypatch.setattr(_checks, "_report", lambda r, args: results.extend(r) or report(r, args))
    with contextlib.redirect_stdout(io.StringIO()) as output:
        code = main(["verify", "--json"])
    entries = json.loads(output.getvalue())

    assert [entry["id"] for entry in entries] == list(proofs.STATEMENTS)
    for entry in entries:
        outcome = entry["hypothesis_met"], entry["verdict"], entry["control_broke"]
        assert outcome == (True, "holds", True), entry
        assert isinstance(entry["bound"], float) and isinstance(entry["measured"], float)
        if entry["id"] in ("proposition-1", "theorem-1", "theorem-3"):
            assert entry["bound"] > 0
            assert any("m = 2" in case["setting"] for case in entry["cases"])
        if entry["id"] in ("proposition-1", "theorem-1", "theorem-3", "corollary-1"):
            idle = entry["controls"][1]
            assert (idle["setting"], idle["verdict"]) == ("no learning", "fails")
        if entry["id"] in ("lemma-2", "lemma-3", "lemma-5", "lemma-6"):
            assert any("m = 3" in case["setting"] for case in entry["cases"])
    assert code == 0

    summary, printed, _ = tables()
    for row, result in zip(summary[2:], results, strict=True):
        name, _, verdict, breaks = row.strip("| ").split(" | ")
        assert name == f"**{result.title}**{'†' if result.repair else ''}"
        assert (verdict, len(breaks.split(";"))) == (result.verdict, len(result.controls))
    advice = "replace the table with the output of `olp verify --markdown`"
    assert printed == markdown_table(results).splitlines(), advice


@pytest.mark.parametrize("terminal", [False, True])
def test_the_table_goes_to_standard_output_and_progress_only_to_a_terminal(
    capsys, monkeypatch, terminal
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["verify", "lemma-4", "--jobs", "1"]) == 0
    out, err = capsys.readouterr()
    assert out.split()[:6] == ["Statement", "Hypothesis", "Bound", "Measured", "Verdict", "Control"]
    assert "1 of 1 passed" in out
    assert "0/1" not in out and ("0/1" in err if terminal else err == "")


def test_the_json_keeps_its_keys(capsys):
    main(["verify", "lemma-4", "--json"])
    (entry,) = json.loads(capsys.readouterr().out)
    keys = "id hypothesis_met bound measured verdict control_broke claim repair cases control"
    assert list(entry)[:10] == keys.split()


def test_the_output_survives_a_windows_pipe():
    forms = "[], ['--markdown'], ['--details'], ['--json']"
    code = (
        f"from olp.cli import main\nfor f in {forms}: main(['verify', 'lemma-4', *f]); print('@')"
    )
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=windows, capture_output=True, check=True
    )
    *texts, listed, _ = done.stdout.split(b"@")
    assert done.stderr == b"" and "ε" in json.loads(listed)[0]["claim"]
    assert all(b"0.25" in text and b"\\u" not in text and b"?" not in text for text in texts)


def test_the_columns_stay_in_line_where_signs_are_spelt_out(monkeypatch):
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    main(["verify", "lemma-1", "theorem-2", "--jobs", "1"])
    heading, *rows = pipe.buffer.getvalue().decode("cp1252").splitlines()
    assert {row.index("holds") for row in rows if "holds" in row} == {heading.index("Verdict")}


def test_lemmas_that_share_their_runs_find_what_they_find_alone(capsys):
    ids = ["lemma-3", "lemma-4", "lemma-2"]
    main(["verify", *ids, "--trials", "1", "--jobs", "1", "--json"])
    alone = [proofs.check(name)(trials=1, rng=0).as_dict() for name in ids]
    assert json.loads(capsys.readouterr().out) == alone


def test_ids_may_be_spelt_as_people_spell_them_and_run_once(capsys):
    assert main(["verify", "Lemma 4", "lemma_4", "LEMMA4", "--json"]) == 0
    assert [entry["id"] for entry in json.loads(capsys.readouterr().out)] == ["lemma-4"]


def test_a_statement_beyond_the_paper_runs_by_name(capsys):
    assert main(["verify", "Whole bids", "whole_bids", "--json"]) == 0
    assert [entry["id"] for entry in json.loads(capsys.readouterr().out)] == ["whole-bids"]


def test_the_page_shows_what_the_command_prints(capsys):
    main(["verify", "lemma-4", "--details"])
    assert f"$ olp verify lemma-4 --details\n{capsys.readouterr().out}```" in PAGE.read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("form", "mark"), [("--markdown", "| **Lemma 4**"), ("--details", "n = 12")]
)
def test_other_forms(capsys, form, mark):
    assert main(["verify", "lemma-4", form]) == 0
    assert mark in capsys.readouterr().out


def test_an_unknown_id_lists_the_known_ones_before_any_work(capsys):
    assert main(["verify", "lemma-5", "lemma-12"]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1
    assert "lemma-12" in err and all(name in err for name in proofs.STATEMENTS)


def test_too_few_trials_are_inconclusive_and_do_not_pass(capsys):
    assert main(["verify", "lemma-3", "--trials", "3", "--jobs", "1", "--json"]) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)[0]["verdict"] == "inconclusive"
    assert "lemma-3: the check is inconclusive; try --trials 293" in err


def test_a_control_that_does_not_break_does_not_pass(monkeypatch, capsys):
    real = proofs.lemma_4()
    toothless = proofs.Result(real.id, real.claim, real.cases, control=real.cases[0])
    monkeypatch.setitem(CHECKS, "lemma-4", lambda **options: toothless)
    assert main(["verify", "lemma-4"]) == 1
    assert "the control did not break" in capsys.readouterr().err


def test_the_seed_and_the_trials_reach_the_check(monkeypatch):
    calls, result = [], proofs.lemma_4()
    monkeypatch.setitem(CHECKS, "lemma-4", lambda **options: calls.append(options) or result)
    main(["verify", "lemma-4", "--seed", "7", "--trials", "3", "--jobs", "1"])
    assert calls == [{"trials": 3, "rng": 7, "n_jobs": 1}]


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_plain_run_writes_its_cases_and_its_controls(tmp_path):
    assert main(["verify", "lemma-4", "--csv", str(tmp_path / "out.csv")]) == 0
    rows = read_csv(tmp_path / "out.csv")
    outcomes = [(row["control"], row["verdict"]) for row in rows]
    assert outcomes == [("False", "holds"), ("True", "fails")]


def test_a_sweep_by_flags_is_the_sweep_in_python(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command = "verify lemma-3 --epsilon 0.2 1/4 --stock 80 160 --trials 5 --seed 3 --jobs 1 --json"
    assert main([*command.split(), "--csv", "out.csv", "--chart", "out.png"]) == 0
    rows = proofs.sweep("lemma-3", stock=[80, 160], epsilon=[0.2, 0.25], trials=5, rng=3).rows
    assert json.loads(capsys.readouterr().out) == rows
    assert [float(row["high"]) for row in read_csv("out.csv")] == [row["high"] for row in rows]
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_exits_with_1_only_for_a_failure_inside_the_hypothesis(monkeypatch, capsys):
    monkeypatch.setattr(olp.OLA, "shrink", lambda self, seen, n: -0.5)
    command = ["verify", "lemma-2", "--epsilon", "0.5", "--trials", "10", "--jobs", "1", "--stock"]
    assert main([*command, "100"]) == 0
    assert "fails" in capsys.readouterr().out
    assert main([*command, "1000"]) == 1
    assert "fails inside its hypothesis" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--stock 10", "name a statement"),
        ("lemma-2 lemma-1 --epsilon 0.1", "lemma-1 has no ε"),
        ("lemma-11 --stock 10", "lemma-11 has no stock"),
        ("lemma-2 --epsilon 2", "epsilon"),
        ("lemma-2 --stock nan", "stock"),
        ("lemma-2 --stock 1e12", "at most"),
        ("lemma-2 --stock 10 --csv missing/out.csv", "missing"),
        ("lemma-2 --stock 10 --chart out.txt", ".png"),
        ("lemma-2 --controls", "for a sweep"),
        ("--algebra --stock 10", "runs no orders"),
    ],
)
def test_a_sweep_that_cannot_be_run_is_refused_in_a_line(
    flags, message, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert main(["verify", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and message in err
    assert not list(tmp_path.iterdir())
