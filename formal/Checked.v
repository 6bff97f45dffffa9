(** Everything that Coq has checked. Each line names a statement from statements/, and its proof.
    `make formal` fails unless all of them rest on the reals and classical logic alone. *)

(** * Through Theorem 1 *)

From OLP.statements Require Import ShadowPrices Samples LearningOnce LearningAsYouGo.
From OLP.proofs Require Sums Orders Optimum PriceRule Ties Comparison Tails Patterns Pairing.
From OLP.proofs Require FairShare Ola Dla.

Theorem names_are_right : Names_are_right. Proof. exact Sums.names_are_right. Qed.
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

(** Their hypotheses can be met. *)
From OLP.statements Require Import NotEmpty.
From OLP.proofs Require Examples.

Theorem large_sales : Large_sales. Proof. exact Examples.large_sales. Qed.
Theorem solvers_exist : Solvers_exist. Proof. exact Examples.solvers_exist. Qed.
Theorem ties_can_be_broken : Ties_can_be_broken. Proof. exact Examples.ties_can_be_broken. Qed.
Theorem strong_duality_applies : can_be_met Strong_duality.
Proof. apply Examples.optimum_statements_apply. Qed.
Theorem lemma_4_applies : can_be_met Lemma_4.
Proof. apply Examples.optimum_statements_apply. Qed.
Theorem lemma_7_applies : can_be_met Lemma_7.
Proof. apply Examples.optimum_statements_apply. Qed.
Theorem lemma_1_applies : can_be_met Lemma_1.
Proof. apply Examples.price_statements_apply. Qed.
Theorem noise_applies : can_be_met Noise.
Proof. apply Examples.price_statements_apply. Qed.
Theorem selling_enough_applies : can_be_met Selling_enough.
Proof. apply Examples.price_statements_apply. Qed.
Theorem hoeffdings_comparison_applies : can_be_met Hoeffdings_comparison.
Proof. apply Examples.sample_statements_apply. Qed.
Theorem sampling_bound_applies : can_be_met Sampling_bound.
Proof. apply Examples.sample_statements_apply. Qed.
Theorem pairing_bound_applies : can_be_met Pairing_bound.
Proof. apply Examples.sample_statements_apply. Qed.
Theorem count_of_patterns_applies : can_be_met Count_of_patterns.
Proof. apply Examples.sample_statements_apply. Qed.
Theorem lemma_2_applies : can_be_met Lemma_2.
Proof. apply Examples.ola_statements_apply. Qed.
Theorem lemma_3_applies : can_be_met Lemma_3.
Proof. apply Examples.ola_statements_apply. Qed.
Theorem proposition_1_applies : can_be_met Proposition_1.
Proof. apply Examples.ola_statements_apply. Qed.
Theorem lemma_5_applies : can_be_met Lemma_5.
Proof. apply Examples.dla_statements_apply. Qed.
Theorem lemma_6_applies : can_be_met Lemma_6.
Proof. apply Examples.dla_statements_apply. Qed.
Theorem theorem_1_applies : can_be_met Theorem_1.
Proof. apply Examples.dla_statements_apply. Qed.

(** * The guarantee *)

From OLP.statements Require Import AnyStock.
From OLP.proofs Require CoinTossing WholeBids SampleWorth AddingUp SquareRoot ExactShares.
From OLP.proofs Require GuaranteeExamples.

Theorem coin_tossing_lemma : Coin_tossing_lemma. Proof. exact CoinTossing.coin_tossing_lemma. Qed.
Theorem whole_bids_lemma : Whole_bids_lemma. Proof. exact WholeBids.whole_bids_lemma. Qed.
Theorem sample_lemma : Sample_lemma. Proof. exact SampleWorth.sample_lemma. Qed.
Theorem guarantee : Guarantee. Proof. exact AddingUp.guarantee. Qed.
Theorem square_root_law : Square_root_law. Proof. exact SquareRoot.square_root_law. Qed.
Theorem exact_shares : Exact_shares. Proof. exact ExactShares.exact_shares. Qed.

(** Their hypotheses can be met. *)
Theorem solutions_exist : Solutions_exist. Proof. exact GuaranteeExamples.solutions_exist. Qed.
Theorem coin_tossing_lemma_applies : can_be_met Coin_tossing_lemma.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.
Theorem whole_bids_lemma_applies : can_be_met Whole_bids_lemma.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.
Theorem sample_lemma_applies : can_be_met Sample_lemma.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.
Theorem guarantee_applies : can_be_met Guarantee.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.
Theorem square_root_law_applies : can_be_met Square_root_law.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.
Theorem exact_shares_applies : can_be_met Exact_shares.
Proof. apply GuaranteeExamples.guarantee_statements_apply. Qed.

(** * Options, the extensions, and Lemma 10 *)

From OLP.statements Require Import ManyOptions WholeDecisions.
From OLP.proofs Require OptionDuality OptionTies OptionRule OptionPatterns OptionPhases OptionDla.
From OLP.proofs Require Units RoundingDown Bernstein OptionExamples.

Theorem strong_duality_with_options : Strong_duality_with_options.
Proof. exact OptionDuality.strong_duality_with_options. Qed.
Theorem ties_with_options : Ties_with_options. Proof. exact OptionTies.ties_with_options. Qed.
Theorem lemma_8 : Lemma_8. Proof. exact OptionRule.lemma_8. Qed.
Theorem lemma_9 : Lemma_9. Proof. exact OptionPatterns.lemma_9. Qed.
Theorem phases_with_options : Phases_with_options.
Proof. exact OptionPhases.phases_with_options. Qed.
Theorem theorem_3 : Theorem_3. Proof. exact OptionDla.theorem_3. Qed.
Theorem corollary_1 : Corollary_1. Proof. exact Units.corollary_1. Qed.
Theorem rounding_down : Rounding_down. Proof. exact RoundingDown.rounding_down. Qed.
Theorem lemma_10 : Lemma_10. Proof. exact Bernstein.lemma_10. Qed.

(** Their hypotheses can be met. *)
Theorem large_sale_with_options : Large_sale_with_options.
Proof. exact OptionExamples.large_sale_with_options. Qed.
Theorem solvers_exist_with_options : Solvers_exist_with_options.
Proof. exact OptionExamples.solvers_exist_with_options. Qed.
Theorem ties_can_be_broken_with_options : Ties_can_be_broken_with_options.
Proof. exact OptionExamples.ties_can_be_broken_with_options. Qed.
Theorem ties_with_options_applies : can_be_met Ties_with_options.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem lemma_8_applies : can_be_met Lemma_8.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem lemma_9_applies : can_be_met Lemma_9.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem phases_with_options_applies : can_be_met Phases_with_options.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem theorem_3_applies : can_be_met Theorem_3.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem corollary_1_applies : can_be_met Corollary_1.
Proof. apply OptionExamples.option_statements_apply. Qed.
Theorem rounding_down_applies : can_be_met Rounding_down.
Proof. apply OptionExamples.other_statements_apply. Qed.
Theorem lemma_10_applies : can_be_met Lemma_10.
Proof. apply OptionExamples.other_statements_apply. Qed.

(** * The lower bound *)

From OLP.statements Require Import Online LowerBound.
From OLP.proofs Require MovedPlaces OpenPrefix HardInstance OnlineExamples.

Theorem claim_1 : Claim_1. Proof. exact MovedPlaces.claim_1. Qed.
Theorem lemma_11 : Lemma_11. Proof. exact OpenPrefix.lemma_11. Qed.
Theorem theorem_2 : Theorem_2. Proof. exact HardInstance.theorem_2. Qed.

(** Their hypotheses can be met. *)
Theorem finite_seeds : Finite_seeds. Proof. exact OnlineExamples.finite_seeds. Qed.
Theorem guarded_rules : Guarded_rules. Proof. exact OnlineExamples.guarded_rules. Qed.
Theorem greedy_is_online : Greedy_is_online. Proof. exact OnlineExamples.greedy_is_online. Qed.
Theorem claim_1_applies : can_be_met Claim_1.
Proof. apply OnlineExamples.lower_bound_statements_apply. Qed.
Theorem lemma_11_applies : can_be_met Lemma_11.
Proof. apply OnlineExamples.lower_bound_statements_apply. Qed.
Theorem theorem_2_applies : can_be_met Theorem_2.
Proof. apply OnlineExamples.lower_bound_statements_apply. Qed.
