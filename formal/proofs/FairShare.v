(** Lemmas 4 and 7: a sample is worth only its share. Price it with the optimal prices of the whole
    sale. It has its share of the stock's worth and, on average, its share of the surpluses. *)
From OLP.statements Require Export LearningOnce LearningAsYouGo.
From OLP.proofs Require Export Optimum.

Theorem lemma_4 : Lemma_4.
Proof.
  intros sale l stock rho stocked enough%INR_le small.
  destruct (strong_duality sale (bids sale) (b sale) (seq_NoDup _ _) stocked)
    as (_ & p & _ & _ & [prices _] & closed).
  apply Rle_trans with
    (mean (orders (n sale)) (fun order => dual_bound sale (firstn l order) stock p)).
  - apply mean_le. intros order _. apply optimum_le_dual; [|assumption].
    intros i resource%small. lra.
  - unfold OPT. rewrite <- closed. unfold dual_bound.
    rewrite mean_plus, mean_const, mean_sample, Rmult_plus_distr_l by trivial.
    apply Rplus_le_compat_r. rewrite <- sum_scale. apply sum_le. intros i resource.
    specialize (small i resource). specialize (prices i resource). nra.
Qed.

Lemma stock_so_far sale (j : nat) :
  is_stock sale (b sale) -> is_stock sale (share_of_stock sale (j / n sale)).
Proof. intros stocked. apply share_is_stock, div_nonneg; auto using pos_INR. Qed.

Theorem lemma_7 : Lemma_7.
Proof.
  intros sale l stocked enough. apply lemma_4; trivial.
  intros i resource. split; [now apply Rge_le, stock_so_far | apply Rle_refl].
Qed.

Lemma OPT_at_the_end sale order : 1 <= n sale -> is_stock sale (b sale) ->
  In order (orders (n sale)) -> OPT_so_far sale (n sale) order = OPT sale.
Proof.
  intros some stocked possible. unfold OPT_so_far, OPT.
  rewrite firstn_all2 by now rewrite (order_length possible).
  assert (whole : forall i, share_of_stock sale (n sale / n sale) i = b sale i)
    by (intros; unfold share_of_stock; field; lra).
  apply Rle_antisym; apply optimum_grows; auto using stock_so_far, Req_le;
    now rewrite (order_perm possible).
Qed.
