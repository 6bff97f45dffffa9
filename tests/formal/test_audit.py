"""`make formal` refuses a proof that is unfinished, or that assumes anything of its own."""

import shutil
import subprocess

import pytest

from tools.contents import ROOT

CHEATS = {
    "admitted": "Theorem false : False. Proof. Admitted.",
    "axiom": "Axiom oracle : False. Theorem false : False. Proof. exact oracle. Qed.",
    "parameter": "Parameter oracle : False. Definition false := oracle.",
    "name that Search hides": """
        Axiom Private_oracle : False.
        Theorem false_subproof : False. Proof. exact Private_oracle. Qed.
    """,
    "library axiom": """
        From Coq Require Import ProofIrrelevance.
        Theorem same (P : Prop) (p q : P) : p = q. Proof. apply proof_irrelevance. Qed.
    """,
    "endless loop": """
        Unset Guard Checking.
        Fixpoint forever (n : nat) : False := forever n.
        Set Guard Checking.
        Theorem false : False. Proof. exact (forever 0). Qed.
    """,
}


def make(folder, proofs, **options):
    for name in ["Makefile", "_CoqProject", "audit.sh"]:
        shutil.copy(ROOT / "formal" / name, folder)
    honest = "Theorem honest : True. Proof. exact I. Qed."
    (folder / "Checked.v").write_text(f"{honest}\n{proofs}\n")
    command = [shutil.which("make"), "-s"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)


def test_an_honest_proof_passes(coq, tmp_path):
    made = make(tmp_path, "")
    assert made.returncode == 0, made.stderr
    assert "checked all 1 theorems" in made.stdout


@pytest.mark.parametrize("cheat", CHEATS)
def test_a_cheat_is_refused(coq, tmp_path, cheat):
    made = make(tmp_path, CHEATS[cheat])
    assert made.returncode != 0
    assert "is unfinished" in made.stderr or "assumes more" in made.stderr


def test_an_axiom_with_an_allowed_name_is_refused(coq, tmp_path):
    (tmp_path / "Classical_Prop.v").write_text("Axiom classic : False.\n")
    cheat = """
        From OLP Require Classical_Prop.
        Theorem false : False. Proof. exact OLP.Classical_Prop.classic. Qed.
    """
    made = make(tmp_path, cheat)
    assert made.returncode != 0
    assert "assumes more" in made.stderr


def test_without_coq_it_says_how_to_get_it(tmp_path):
    made = make(tmp_path, "", env={"PATH": str(tmp_path)})
    assert made.returncode != 0
    assert "apt-get install coq" in made.stderr
