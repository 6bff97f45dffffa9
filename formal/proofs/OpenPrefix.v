(** Lemma 11. Call a prefix of r tosses central if neither heads nor tails lead by y or more,
    where y is about sqrt (N/8) and N = 2k - r coins are still to come. Each side leads by that
    much with probability at most 2/5, so the prefix is central with probability at least 1/5.
    By [swing], a central prefix is open. *)
From OLP.proofs Require Export Tosses.
From OLP.proofs Require Import BinomialTails Swing.

(** The chances of the two endings, given that r of the 2k coins have shown [seen] heads. *)
Definition ends_high (k r seen : nat) : R :=
  binomial_mean (2 * k - r) (fun rest => indicator (seen + rest >= k + 1 / 2 * sqrt k)).

Definition ends_low (k r seen : nat) : R :=
  binomial_mean (2 * k - r) (fun rest => indicator (seen + rest <= k - 1 / 2 * sqrt k)).

Definition open_after (k r seen : nat) : Prop :=
  ends_high k r seen >= 1 / 32 /\ ends_low k r seen >= 1 / 32.

(** Exchange heads and tails, in the prefix too. *)
Lemma ends_low_by_symmetry k r seen :
  (seen <= r <= k)%nat -> ends_low k r seen = ends_high k r (r - seen).
Proof.
  intros sizes. unfold ends_high. rewrite <- binomial_mean_tails.
  apply binomial_mean_ext. intros rest in_range. apply indicator_iff.
  rewrite !minus_INR, mult_INR by lia. simpl. lra.
Qed.

Lemma ends_high_at_least k r seen h j :
  (k <= 4 * (h * h))%nat -> (k + h <= seen + j)%nat -> at_least (2 * k - r) j <= ends_high k r seen.
Proof.
  intros h_large%le_INR enough. rewrite !mult_INR in h_large. simpl in h_large.
  assert (root_small : sqrt k <= 2 * h).
  { pose proof (pos_INR h). pose proof (sqrt_pos k). pose proof (sqrt_sqrt k (pos_INR k)). nra. }
  apply binomial_mean_le. intros rest _.
  destruct (Nat.leb_spec j rest) as [many | few]; [|apply indicator_range].
  assert (total : k + h <= seen + rest) by (rewrite <- !plus_INR; apply le_INR; lia).
  rewrite indicator_true; lra.
Qed.

(** A prefix is central if it has fewer than c heads, and fewer than c tails. *)
Lemma often_central (r c y : nat) :
  (2 * c = r + 1 + y)%nat -> (0 < y)%nat -> (r <= 8 * (y * y))%nat ->
  1 / 5 <= binomial_mean r (fun seen => indicator (seen < c /\ r - seen < c)%nat).
Proof.
  intros c_is y_positive wide%le_INR.
  assert (one_side : at_least r c <= 2 / 5).
  { apply tail_at_most_two_fifths; [lia|].
    apply (f_equal INR) in c_is. rewrite !plus_INR, mult_INR in c_is. rewrite !mult_INR in wide.
    replace (margin r c) with (INR y) by (unfold margin; simpl in c_is; lra). simpl in wide. lra. }
  set (many heads := if c <=? heads then 1 else 0).
  apply Rle_trans with (binomial_mean r (fun seen => 1 - many seen - many (r - seen)%nat)).
  - rewrite !binomial_mean_minus, binomial_mean_const, (binomial_mean_tails r many).
    change (binomial_mean r many) with (at_least r c). lra.
  - apply binomial_mean_le. intros seen _. unfold many.
    destruct (indicator_cases (seen < c /\ r - seen < c)%nat) as [[central ->] | [lopsided ->]],
      (Nat.leb_spec c seen), (Nat.leb_spec c (r - seen)); lra || lia.
Qed.

Theorem often_open k r :
  (2 <= k)%nat -> (r <= k)%nat ->
  1 / 5 <= binomial_mean r (fun seen => indicator (open_after k r seen)).
Proof.
  intros two_coins short.
  destruct (swing (2 * k - r)) as (h & y & j & (h_large & y_large & j_is) & likely); [lia|].
  set (c := (j + r + 1 - k - h)%nat).
  apply (Rle_trans _ _ _ (often_central r c y ltac:(lia) ltac:(nia) ltac:(lia))).
  apply binomial_mean_le. intros seen in_range. apply indicator_le. intros [few_heads few_tails].
  unfold open_after. rewrite ends_low_by_symmetry by lia.
  split; apply Rle_ge, (Rle_trans _ _ _ likely), ends_high_at_least with h; lia.
Qed.

Theorem lemma_11 : Lemma_11.
Proof.
  intros k r two_coins short others q is_open.
  assert (given_prefix : forall prefix (ending : R -> Prop),
    chance others (fun rest => ending (q prefix rest)) =
    binomial_mean (2 * k - r) (fun rest => indicator (ending (length prefix + rest)))).
  { intros prefix ending. rewrite <- (seq_length (2 * k - r) r), <- mean_heads.
    apply mean_ext. intros rest _. unfold q. now rewrite app_length, plus_INR. }
  apply Rle_ge. eapply Rle_trans.
  - apply (often_open k r); apply INR_le; simpl; lra.
  - rewrite <- (seq_length r 0) at 1. rewrite <- mean_heads.
    apply mean_le. intros prefix _. apply indicator_le. intros [high low]. split.
    + now rewrite (given_prefix prefix (fun q => q >= k + 1 / 2 * sqrt k)).
    + now rewrite (given_prefix prefix (fun q => q <= k - 1 / 2 * sqrt k)).
Qed.
