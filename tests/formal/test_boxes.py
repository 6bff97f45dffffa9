"""Each box says what its formal statement says, so that changing either alone fails.

phrases.toml pairs each formula of a box with Coq's words for it. Every number and every inequality,
in the box and in the statement, must be in such a pair. None of this needs Coq.
"""

import re
import tomllib
from pathlib import Path

import pytest

from olp import proofs
from tests.chapters.reading import notebook, prose
from tools import formal
from tools.contents import ROOT

PHRASES = tomllib.loads(Path(__file__).with_name("phrases.toml").read_text(encoding="utf-8"))
SHARED = PHRASES.pop("any box")
# They fix the setting, and are built into every statement's form.
SETTING = {"Assumption 1", "Assumption 2", "Definition 1"}
NOT_PROVED = {"The constant is at least $2 + \\sqrt2$"}

BOX_OR_HEADING = re.compile(r'^#+ ([^\n]+)|<div class="theorem">(.*?)</div>', re.DOTALL | re.M)
IN_BOX = re.compile(r"\d+|\\[lg]e\b|[<>]|at least|at most")
IN_COQ = re.compile(r"(?<![\w'])\d+|(?<![-=<])[<>]=?(?!-)")
OPPOSITE = {r"\le": "<", r"\ge": ">", "<": r"\le", ">": r"\ge", "at least": "at most"}


def one_line(text):
    return " ".join(text.split())


def all_boxes():
    """Each box under its title, less its links, its list numbers and the layout of its formulas."""
    found = {}
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        for match in BOX_OR_HEADING.finditer(prose(path.stem)):
            if match[1]:
                heading = match[1]
                continue
            bold = re.match(r"\s*\*\*([^*]+)\.\*\*", match[2])
            text = re.sub(r"\]\([^)]*\)|^\d\. |<!--.*?-->", "", match[2], flags=re.M)
            text = re.sub(r"\\(begin|end)\{aligned\}|\\\\|&|\\q?quad|\\[,;]|\\[Bb]ig", " ", text)
            found[bold[1] if bold else heading] = one_line(text.replace("$$", "$"))
    return found


BOXES = all_boxes()


def definitions_used(statement):
    """The code of every definition that a statement rests on, however indirectly."""
    used, waiting = set(), [statement]
    while waiting:
        user = waiting.pop()
        known = formal.visible(user.file)
        new = {known[name] for name in formal.NAME.findall(user.code) if name in known} - used
        used |= new - {statement}
        waiting += new - {statement}
    return " ".join(sorted(one_line(each.code) for each in used))


def cut(phrase, text):
    """The text without the phrase. Part of a longer number or name does not count."""
    start = r"(?<!\w)" if phrase[0].isalnum() else ""
    end = r"(?!\w)" if phrase[-1].isalnum() else ""
    return re.sub(start + re.escape(phrase) + end, " ", text)


def listed(phrases):
    return [phrases] if isinstance(phrases, str) else phrases


def differences(title, box, code, definitions):
    own = PHRASES[title]
    found = [f"the box does not say {words}" for words in own if cut(words, box) == box]
    coq_phrases = []
    pairs = SHARED | own
    for words in sorted(pairs, key=len, reverse=True):
        if cut(words, box) != box:
            box = cut(words, box)
            coq_phrases += listed(pairs[words])
    everything = f"{code} {definitions}"
    for phrase in sorted(coq_phrases, key=len, reverse=True):
        if cut(phrase, everything) == everything:
            found.append(f"Coq does not say {phrase}")
        code = cut(phrase, code)
    if IN_BOX.search(box):
        found.append(f"only the box says: {box}")
    if IN_COQ.search(code):
        found.append(f"only Coq says: {code}")
    return found


def texts(title):
    statement = formal.titled(title)
    return BOXES[title], one_line(statement.code), definitions_used(statement)


def slips(pattern, text):
    """The text with one number or one inequality changed, in each place in turn."""
    for found in pattern.finditer(text):
        if found[0].isdigit():
            wrong = str(int(found[0]) + 1)
        elif pattern is IN_COQ:
            wrong = found[0].removesuffix("=") if "=" in found[0] else found[0] + "="
        else:
            wrong = OPPOSITE.get(found[0], "at least")
        yield text[: found.start()] + wrong + text[found.end() :]


def test_every_box_has_a_formal_statement():
    assert set(PHRASES) == set(BOXES) - SETTING - NOT_PROVED


@pytest.mark.parametrize("title", PHRASES)
def test_a_box_matches_its_statement(title):
    assert differences(title, *texts(title)) == []


@pytest.mark.parametrize("title", PHRASES)
def test_any_one_slip_is_noticed(title):
    box, code, definitions = texts(title)
    for wrong_box in slips(IN_BOX, box):
        assert differences(title, wrong_box, code, definitions), wrong_box
    for wrong_code in slips(IN_COQ, code):
        assert differences(title, box, wrong_code, definitions), wrong_code


def test_paired_phrases_have_the_same_constants():
    """Otherwise a box and phrases.toml could be changed together, and Coq left behind."""

    def constants(text):
        spaced = re.sub(r"\\t?frac(\d)(\d)", r"\1/\2", text)
        return set(re.findall(r"\d+", spaced)) - {"0", "1"}

    for pairs in [SHARED, *PHRASES.values()]:
        for words, phrases in pairs.items():
            assert constants(words) == constants(" ".join(listed(phrases))), words


def test_each_statement_is_checked_and_its_hypotheses_can_be_met():
    theorems = (formal.FORMAL / "Checked.v").read_text(encoding="utf-8")
    for title in PHRASES.keys() - {"Assumption 3"}:
        name = formal.titled(title).name
        assert name in formal.checked()
        assert f"Theorem {name.lower()}_applies : can_be_met {name}." in theorems


def test_whatever_is_stated_is_checked():
    claims = {each.name for each in formal.all_definitions() if f" {each.name} : Prop" in each.code}
    assert {name for name in claims if name[0].isupper()} == formal.checked()


def test_checked_v_takes_each_name_from_the_statements():
    """A definition there, or an import of proofs, could give a statement's name another meaning."""
    allowed = (
        r"From OLP\.statements Require Import [\w ]+\."
        r"|From OLP\.proofs Require (?!Import|Export)[\w ]+\."
        r"|Theorem \w+ : (can_be_met )?\w+\.\s+Proof\. (exact|apply) \w+\.\w+\. Qed\."
    )
    code = formal.COMMENT.sub("", (formal.FORMAL / "Checked.v").read_text(encoding="utf-8"))
    assert re.sub(allowed, "", code).split() == []


def test_no_line_of_coq_is_over_100_columns():
    paths = [*formal.FORMAL.rglob("*.v"), *Path(__file__).parent.glob("*.v")]
    too_long = [
        f"{path.name}:{number}"
        for path in paths
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1)
        if len(line) > 100
    ]
    assert too_long == []


def test_the_statements_hold_no_proofs_and_are_all_shown():
    page = (ROOT / "book" / "formal-statements.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"\{coq-file\} (\w+)", page)) == formal.files()
    for file in formal.files():
        code = formal.COMMENT.sub("", formal.source(file))
        assert not re.search(r"\b(Proof|Qed|Axiom|Parameter|Hypothesis)\b|OLP\.proofs", code)


@pytest.mark.parametrize("page", ["README.md", "book/formal.md", "book/welcome.ipynb"])
def test_what_a_page_says_that_coq_has_checked(page):
    names = {check.replace("-", "_").capitalize() for check in proofs.STATEMENTS}
    assert names | {"Guarantee", "Square_root_law"} <= formal.checked()
    text = one_line((ROOT / page).read_text(encoding="utf-8"))
    assert re.search(rf"Coq has checked[^*]* {len(names)} [^.*]*statements", text)


def test_the_proof_map_marks_just_what_is_checked():
    (table,) = [cell for cell in notebook("../book/proof-map").cells if cell.id == "table"]
    rows = table.outputs[0].data["text/markdown"].splitlines()[2:]
    for row in rows:
        statement = formal.titled(re.match(r"\| \[(.*?)\]", row)[1])
        is_checked = statement is not None and statement.name in formal.checked()
        assert ("[proved]" in row) == is_checked, row
    assert sum("[proved]" not in row for row in rows) == len(NOT_PROVED)
