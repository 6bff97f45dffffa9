#!/bin/sh
# Fails if a proof in the files given is unfinished, or if any theorem of Checked.v rests on
# more than these four axioms, which are the standard library's real numbers and classical logic.
set -eu

# Only these libraries are imported, so Coq prints any other axiom of the same name with a prefix.
libraries='ClassicalDedekindReals Classical_Prop FunctionalExtensionality'
allowed='sig_forall_dec
sig_not_dec
classic
functional_extensionality_dep'

refuse() {
    printf '%s\n' "$@" >&2
    exit 1
}

if unfinished=$(grep -HnwE 'Admitted|Admit|admit|give_up' "$@"); then
    refuse "A proof is unfinished:" "$unfinished"
fi

ask_coq() {
    scratch=$(mktemp -d)
    printf '%s\n' "From Coq Require Import $libraries." 'Require OLP.Checked.' \
        'Set Printing Width 1000.' "$1" > "$scratch/Audit.v"
    coqc -q -noglob -R . OLP "$scratch/Audit.v" && status=0 || status=$?
    rm -r "$scratch"
    return $status
}

# Coq lists what Checked.v declares, however it is written. But its search hides some names,
# such as any with "_subproof" in it, so we add each name that follows the word Theorem.
declared=$(ask_coq 'Search _ inside OLP.Checked.')
theorems=$({
    echo "$declared" | sed -n 's/^\([^ :]*\):.*/\1/p'
    sed -n 's/^ *Theorem \([^ :]*\).*/Checked.\1/p' Checked.v
} | sort -u)
[ -n "$theorems" ] || refuse "Checked.v has no theorem."

# One question about all of them together takes no longer than one about the largest.
together=$(printf 'let _ := @%s in ' $theorems)
answer=$(ask_coq "Definition all := $together tt. Print Assumptions all.")
assumed=$(echo "$answer" | grep -vxE 'Axioms:|Closed under the global context' | cut -d ' ' -f 1)
if extra=$(echo "$assumed" | grep . | grep -vxF "$allowed"); then
    refuse "A theorem of Checked.v assumes more than the reals and classical logic:" "$extra"
fi

echo "Coq has checked all $(echo "$theorems" | wc -l | tr -d ' ') theorems of Checked.v. They assume only:"
echo "$assumed" | sed -n 's/^./  &/p'
