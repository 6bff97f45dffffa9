(** Everything that Coq has checked. Each line names a statement from statements/, and its proof.
    `make formal` fails unless all of them rest on the reals and classical logic alone. *)

(** * Through Theorem 1 *)

From OLP.statements Require Import ShadowPrices Samples LearningOnce LearningAsYouGo.
From OLP.proofs Require Orders Optimum PriceRule Ties Comparison Tails Patterns Pairing.
From OLP.proofs Require FairShare Ola Dla.

Theorem all_orders : All_orders. Proof. exact Orders.all_orders. Qed.
Theorem strong_duality : Strong_duality. Proof. exact Optimum.strong_duality. Qed.
Theorem lemma_1 : Lemma_1. Proof. exact PriceRule.lemma_1. Qed.
Theorem noise : Noise. Proof. exact Ties.noise. Qed.
Theorem hoeffdings_comparison : Hoeffdings_comparison.
Proof. exact Comparison.hoeffdings_comparison. Qed.
Theorem sampling_bound : Sampling_bound. Proof. exact Tails.sampling_bound. Qed.
Theorem count_of_patterns : Count_of_patterns. Proof. exact Patterns.count_of_patterns. Qed.
Theorem lemma_2 : Lemma_2. Proof. exact Ola.lemma_2. Qed.
Theorem selling_enough : Selling_enough. Proof. exact PriceRule.selling_enough. Qed.
Theorem lemma_3 : Lemma_3. Proof. exact Ola.lemma_3. Qed.
Theorem lemma_4 : Lemma_4. Proof. exact FairShare.lemma_4. Qed.
Theorem proposition_1 : Proposition_1. Proof. exact Ola.proposition_1. Qed.
Theorem pairing_bound : Pairing_bound. Proof. exact Pairing.pairing_bound. Qed.
Theorem lemma_5 : Lemma_5. Proof. exact Dla.lemma_5. Qed.
Theorem lemma_6 : Lemma_6. Proof. exact Dla.lemma_6. Qed.
Theorem lemma_7 : Lemma_7. Proof. exact FairShare.lemma_7. Qed.
Theorem theorem_1 : Theorem_1. Proof. exact Dla.theorem_1. Qed.

(** * The guarantee *)

(** * Options *)

(** * The lower bound *)

From OLP.statements Require Import Online LowerBound.
From OLP.proofs Require MovedPlaces OpenPrefix HardInstance OnlineExamples.

Theorem claim_1 : Claim_1. Proof. exact MovedPlaces.claim_1. Qed.
Theorem lemma_11 : Lemma_11. Proof. exact OpenPrefix.lemma_11. Qed.
Theorem theorem_2 : Theorem_2. Proof. exact HardInstance.theorem_2. Qed.
Theorem finite_seeds : Finite_seeds. Proof. exact OnlineExamples.finite_seeds. Qed.
Theorem guarded_rules : Guarded_rules. Proof. exact OnlineExamples.guarded_rules. Qed.
Theorem theorem_2_applies : Theorem_2_applies. Proof. exact OnlineExamples.theorem_2_applies. Qed.
