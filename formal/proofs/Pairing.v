(** The pairing bound. Pair place k with place l + k, and give a pair (x, y) the score
    u (y - x) - u^2/2 (x + y). Either of the two was as likely to come first, and the two ways
    give exp(score) a mean of at most 1. So exp(total score) has a mean of at most 1 too. *)
From OLP.statements Require Export Samples.
From OLP.proofs Require Export Orders.

Definition score (u x y : R) : R := u * (y - x) - u ^ 2 / 2 * (x + y).

Lemma one_pair u x y : 0 <= x <= 1 -> 0 <= y <= 1 -> exp (score u x y) + exp (score u y x) <= 2.
Proof.
  intros x_range y_range. set (gap := u * (y - x)). set (charge := u ^ 2 / 2 * (x + y)).
  replace (score u x y) with (gap + - charge) by (unfold score, gap, charge; lra).
  replace (score u y x) with (- gap + - charge) by (unfold score, gap, charge; lra).
  assert (covered : exp (gap * gap / 2) <= exp charge).
  { apply exp_le. assert (square : (y - x) * (y - x) <= x + y) by nra.
    apply (Rmult_le_compat_l (u ^ 2)) in square; [unfold gap, charge; lra | apply pow2_ge_0]. }
  rewrite !exp_plus, <- Rmult_plus_distr_r, <- (Rmult_1_r 2), <- (exp_cancel charge).
  rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [apply exp_nonneg|].
  pose proof (exp_cosh gap). lra.
Qed.

Section Pairing.
Variables (n l : nat) (Y : nat -> R).
Hypothesis enough : (l + l <= n)%nat.
Hypothesis Y_range : forall t, In t (seq 0 n) -> 0 <= Y t <= 1.

Let scores u j (bid : nat -> nat) :=
  sum (seq 0 j) (fun k => score u (Y (bid k)) (Y (bid (l + k)%nat))).

Lemma pairs_moment u j : (j <= l)%nat ->
  mean (orders n) (fun order => exp (scores u j (arrival order))) <= 1.
Proof.
  induction j as [|j IH]; intros pairs.
  { unfold scores. simpl sum. rewrite mean_const, exp_0 by trivial. lra. }
  specialize (IH ltac:(lia)).
  (* Turn pair j round. That leaves the earlier pairs as they were. *)
  pose proof (mean_exchange n j (l + j) ltac:(lia) ltac:(lia) (fun bid => exp (scores u (S j) bid)))
    as symmetric.
  cbv beta in symmetric.
  match type of symmetric with ?turned = ?straight =>
    enough (both : straight + turned <= 2 * mean (orders n)
                     (fun order => exp (scores u j (arrival order)))) by lra end.
  rewrite <- mean_plus, <- mean_scale. apply mean_le. intros order possible.
  unfold scores. rewrite !sum_seq_last, exchange_left, exchange_right, !exp_plus.
  erewrite (sum_ext _ (fun k => score u (Y (arrival order (exchange _ _ k))) _)).
  2:{ intros k earlier%in_seq. now rewrite !exchange_other by lia. }
  rewrite <- Rmult_plus_distr_l, (Rmult_comm 2). apply Rmult_le_compat_l; [apply exp_nonneg|].
  apply one_pair; apply Y_range, (order_incl possible), nth_In;
    rewrite (order_length possible); lia.
Qed.

(** With u > 0 this says that G is seldom far above F, and with u < 0 that it is seldom below. *)
Theorem pairing_tail u d :
  chance (orders n) (fun order =>
    d <= score u (sum (firstn l order) Y) (sum (firstn l (skipn l order)) Y)) <= exp (- d).
Proof.
  rewrite <- (Rminus_0_l d). apply markov_exp. rewrite exp_0.
  eapply Rle_trans; [|apply (pairs_moment u l), le_n].
  right. apply mean_ext. intros order possible. f_equal.
  rewrite !sum_firstn_places by (rewrite ?skipn_length, (order_length possible); lia).
  unfold scores, score. rewrite <- sum_minus, <- sum_plus, <- !sum_scale, <- sum_minus.
  apply sum_ext. intros k _. now rewrite arrival_skipn.
Qed.

End Pairing.

(** With u = h/2 the score falls with F and rises with G, so the event forces it above h^2 c/4. *)
Theorem pairing_bound : Pairing_bound.
Proof.
  intros n l Y c h F G Y_range enough c_pos h_range.
  assert (places : (l + l <= n)%nat) by (apply INR_le; rewrite plus_INR; lra).
  replace (- h ^ 2 * c / 4) with (- (h ^ 2 * c / 4)) by lra.
  eapply chance_within; [|apply (pairing_tail n l Y places Y_range (h / 2))].
  intros order _ [modest greedy]. fold (F order) (G order). unfold score.
  assert (0 <= (h / 2 + h ^ 2 / 8) * ((1 - h) * c - F order)) by (apply Rmult_le_pos; nra).
  assert (0 <= (h / 2 - h ^ 2 / 8) * (G order - c)) by (apply Rmult_le_pos; nra).
  assert (0 <= h ^ 3 * c) by (apply Rmult_le_pos; [apply pow_le|]; lra).
  lra.
Qed.
