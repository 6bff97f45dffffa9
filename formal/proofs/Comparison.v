(** Hoeffding's comparison: drawing without replacement is no more spread out than with it.

    Replace the last draw by an independent one, which is the number in a random place j.
    If j has not been drawn, nothing changes, by symmetry. If it has, some number x counts twice
    in place of x + y, and convexity says that this is no smaller on average. Then repeat. *)
From OLP.statements Require Export Samples.
From OLP.proofs Require Export Orders.

Lemma mean_with_replacement k bag f :
  mean (draws_with_replacement (S k) bag) f =
  mean bag (fun t => mean (draws_with_replacement k bag) (fun rest => f (t :: rest))).
Proof.
  cbn [draws_with_replacement]. set (rests := draws_with_replacement k bag).
  assert (count : INR (length (flat_map (fun t => map (cons t) rests) bag)) =
                  length bag * length rests).
  { rewrite <- sum_const. clearbody rests. induction bag as [|t bag IH]; [reflexivity|].
    cbn [flat_map sum]. now rewrite app_length, plus_INR, map_length, IH. }
  unfold mean, Rdiv. rewrite count, sum_flat_map, sum_scale_r, Rinv_mult.
  rewrite (sum_ext _ _ _ (fun t _ => sum_map rests (cons t) f)). ring.
Qed.

Section Comparison.
Variables (n : nat) (c : nat -> R).

(** The sum of the numbers in the first r places. *)
Let total (r : nat) (bid : nat -> nat) : R := sum (seq 0 r) (fun k => c (bid k)).

(** Exchanging places j and r changes that sum only if j is one of them. *)
Lemma total_exchanged r j bid :
  total r (fun k => bid (exchange j r k)) =
  total r bid + indicator (j < r)%nat * (c (bid r) - c (bid j)).
Proof.
  unfold total. rewrite (sum_ext _ _
    (fun k => c (bid k) + indicator (k = j) * (c (bid r) - c (bid j)))), sum_plus.
  - f_equal. destruct (indicator_cases (j < r)%nat) as [[drawn ->] | [later ->]].
    + rewrite sum_single; [lra | apply seq_NoDup | apply in_seq; lia].
    + rewrite sum_zero; [lra|]. intros k place%in_seq. rewrite indicator_false by lia. lra.
  - intros k place%in_seq. destruct (indicator_cases (k = j)) as [[-> ->] | [other ->]].
    + rewrite exchange_left. lra.
    + rewrite exchange_other by lia. lra.
Qed.

Lemma any_place_for_next r j f : (r < n)%nat -> (j < n)%nat -> convex f ->
  mean (orders n) (fun order => f (total r (arrival order) + c (arrival order r))) <=
  mean (orders n) (fun order => f (total r (arrival order) + c (arrival order j))).
Proof.
  intros r_place j_place f_convex.
  pose proof (mean_exchange n j r j_place r_place (fun bid => f (total r bid + c (bid j))))
    as symmetric.
  cbv beta in symmetric. rewrite exchange_left in symmetric.
  erewrite mean_ext in symmetric by (intros; now rewrite total_exchanged).
  destruct (indicator_cases (j < r)%nat) as [[_ drawn] | [_ later]].
  - (* Place j has been drawn: x + y is midway between 2x and 2y. *)
    rewrite drawn in symmetric.
    match type of symmetric with ?twice_y = ?twice_x =>
      apply Rle_trans with (/ 2 * twice_y + (1 - / 2) * twice_x); [|lra] end.
    rewrite <- !mean_scale, <- mean_plus. apply mean_le. intros order _.
    eapply Rle_trans; [|apply f_convex; lra]. right. f_equal. lra.
  - (* Place j is as good as place r. *)
    rewrite <- symmetric, later. right. apply mean_ext. intros order _. f_equal. lra.
Qed.

Lemma last_draw_independent r f : (r < n)%nat -> convex f ->
  mean (orders n) (fun order => f (total (S r) (arrival order))) <=
  mean (seq 0 n) (fun t => mean (orders n) (fun order => f (total r (arrival order) + c t))).
Proof.
  intros r_place f_convex. rewrite mean_swap.
  erewrite (mean_ext _ (fun order => mean _ _)).
  2:{ intros order possible. symmetry. apply (mean_places n order _ possible). }
  rewrite mean_swap. apply mean_at_least; [apply seq_inhabited; lia|]. intros j j_place%in_seq.
  eapply Rle_trans; [|apply (any_place_for_next r j f); (assumption || lia)].
  right. apply mean_ext. intros order _. unfold total. now rewrite sum_seq_last.
Qed.

Lemma compare_totals r : forall f, (r <= n)%nat -> convex f ->
  mean (orders n) (fun order => f (total r (arrival order))) <=
  mean (draws_with_replacement r (seq 0 n)) (fun drawn => f (sum drawn c)).
Proof.
  induction r as [|r IH]; intros f enough f_convex.
  - unfold total. simpl sum. rewrite mean_const by trivial. unfold mean. simpl. lra.
  - eapply Rle_trans; [now apply last_draw_independent|].
    rewrite mean_with_replacement. apply mean_le. intros t _.
    eapply Rle_trans; [apply (IH (fun x => f (x + c t))); [lia|] |].
    + intros x y w weight. eapply Rle_trans; [|now apply f_convex]. right. f_equal. ring.
    + right. apply mean_ext. intros drawn _. simpl. f_equal. lra.
Qed.

End Comparison.

Theorem hoeffdings_comparison : Hoeffdings_comparison.
Proof.
  intros n r c f enough%INR_le f_convex.
  eapply Rle_trans; [|now apply compare_totals].
  right. apply mean_ext. intros order possible.
  now rewrite sum_firstn_places by now rewrite (order_length possible).
Qed.

(** For independent draws, the mean of a product is the product of the means. *)
Corollary exponential_moment n r c : (r <= n)%nat ->
  mean (orders n) (fun order => exp (sum (firstn r order) c)) <=
  mean (seq 0 n) (fun t => exp (c t)) ^ r.
Proof.
  intros enough%le_INR.
  eapply Rle_trans; [exact (hoeffdings_comparison n r c exp enough exp_convex)|].
  right. clear enough. induction r as [|r IH].
  - unfold mean. simpl. rewrite exp_0. lra.
  - rewrite mean_with_replacement, <- tech_pow_Rmult, <- IH, Rmult_comm, <- mean_scale.
    apply mean_ext. intros t _. rewrite Rmult_comm, <- mean_scale.
    apply mean_ext. intros rest _. apply exp_plus.
Qed.
