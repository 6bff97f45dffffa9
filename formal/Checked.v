(** Everything that Coq has checked. Each line names a statement from statements/, and its proof.
    `make formal` fails unless all of them rest on the reals and classical logic alone. *)
From OLP.statements Require Import Chance Samples.
From OLP.proofs Require Orders Comparison Tails Patterns Pairing.

(** * Through Theorem 1 *)

Theorem all_orders : All_orders. Proof. exact Orders.all_orders. Qed.
Theorem hoeffdings_comparison : Hoeffdings_comparison.
Proof. exact Comparison.hoeffdings_comparison. Qed.
Theorem sampling_bound : Sampling_bound. Proof. exact Tails.sampling_bound. Qed.
Theorem count_of_patterns : Count_of_patterns. Proof. exact Patterns.count_of_patterns. Qed.
Theorem pairing_bound : Pairing_bound. Proof. exact Pairing.pairing_bound. Qed.

(** * The guarantee *)

(** * Options *)

(** * The lower bound *)
