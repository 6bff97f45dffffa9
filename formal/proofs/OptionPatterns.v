(** Lemma 9. The rule's choices are settled by the comparisons of two options of one arrival.
    There are H of them, and each is a linear inequality in the prices. *)
From OLP.proofs Require Export Patterns.
From OLP.proofs Require Export OptionDuality.

(** The pairs l < j <= top. *)
Fixpoint pairs (top : nat) : list (nat * nat) :=
  match top with
  | O => []
  | S below => map (fun l => (l, top)) (seq 0 top) ++ pairs below
  end.

Lemma in_pairs top l j : In (l, j) (pairs top) <-> (l < j <= top)%nat.
Proof.
  induction top as [|top IH]; cbn [pairs]; [simpl; lia|]. rewrite in_app_iff, IH, in_map_iff. split.
  - intros [(l' & [= -> <-] & below%in_seq) | earlier]; lia.
  - intros range. destruct (Nat.eq_dec j (S top)) as [-> | earlier]; [left | lia].
    exists l. rewrite in_seq. split; [reflexivity | lia].
Qed.

Lemma count_pairs top : (length (pairs top) * 2 = top * (top + 1))%nat.
Proof.
  induction top as [|top IH]; cbn [pairs]; [reflexivity|].
  rewrite app_length, map_length, seq_length. lia.
Qed.

Lemma affine_difference J u v c : affine J u -> affine J v -> affine J (fun p => c - (u p - v p)).
Proof.
  intros (u0 & u_slope & u_is) (v0 & v_slope & v_is).
  exists (c - u0 + v0), (fun i => v_slope i - u_slope i). intros p.
  erewrite sum_ext by (intros; apply Rmult_minus_distr_l). rewrite sum_minus, u_is, v_is. lra.
Qed.

Lemma cost_affine sale t j : affine (resources sale) (fun p => cost sale p t j).
Proof. exists 0, (g sale t j). intros p. unfold cost. lra. Qed.

Definition comparisons (sale : Sale_with_options) := list_prod (arrivals sale) (pairs (k sale)).

Lemma price_patterns sale : exists samples,
  length samples <= most_patterns (length (comparisons sale)) (m sale) /\
  forall p, exists q, In q samples /\
    forall t, In t (arrivals sale) -> choice sale p t = choice sale q t.
Proof.
  destruct (few_patterns (comparisons sale) (resources sale)
    (fun '(t, (l, j)) p => f sale t j - f sale t l - (cost sale p t j - cost sale p t l)))
    as (samples & size%le_INR & covers); [trivial | |].
  { intros (t & l & j) _. apply affine_difference; apply cost_affine. }
  rewrite seq_length in size. exists samples. split; [assumption|].
  intros p. destruct (covers p) as (q & listed & same). exists q. split; [assumption|].
  intros t arrival. apply first_best_alike. intros l j pair%in_pairs.
  specialize (same _ (in_prod _ _ _ _ arrival pair)). cbv beta iota in same. unfold surplus. lra.
Qed.

Lemma few_comparisons sale : n sale >= 1 -> k sale >= 1 ->
  most_patterns (length (comparisons sale)) (m sale) <= 2 * (n sale * k sale ^ 2) ^ m sale.
Proof.
  intros some_arrival some_option.
  assert (count : 1 <= length (comparisons sale) <= n sale * k sale ^ 2).
  { unfold comparisons. rewrite prod_length, seq_length, mult_INR.
    pose proof (f_equal INR (count_pairs (k sale))) as twice.
    rewrite !mult_INR, plus_INR in twice. simpl INR in twice.
    assert (1 <= length (pairs (k sale)) <= k sale ^ 2); nra. }
  eapply Rle_trans; [apply most_patterns_at_most, count|].
  apply Rmult_le_compat_l, pow_incr; lra.
Qed.

Theorem lemma_9 : Lemma_9.
Proof.
  intros sale H pattern some_arrival some_option.
  replace H with (length (comparisons sale)).
  2:{ unfold H, comparisons. rewrite <- Nat.mul_assoc, <- count_pairs, Nat.mul_assoc.
      now rewrite Nat.div_mul, prod_length, seq_length. }
  destruct (price_patterns sale) as (samples & size & covers). exists (map pattern samples). split.
  - intros p. destruct (covers p) as (q & listed & same). apply in_map_iff. exists q.
    split; [symmetry; now apply map_ext_in | assumption].
  - rewrite map_length, <- most_patterns_sum. auto using few_comparisons.
Qed.
