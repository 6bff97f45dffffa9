(** Everything that Coq has checked. Each line names a statement from statements/, and its proof.
    `make formal` fails unless all of them rest on the reals and classical logic alone. *)
From OLP.statements Require Import Chance.
From OLP.proofs Require Orders.

(** * Through Theorem 1 *)

Theorem all_orders : All_orders. Proof. exact Orders.all_orders. Qed.

(** * The guarantee *)

(** * Options *)

(** * The lower bound *)
