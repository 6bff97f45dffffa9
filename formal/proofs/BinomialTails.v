(** Two bounds on the chance U that, in N tosses, the heads outnumber the tails by more than x:

      (1 - x / (2 sqrt N))^2  <=  2 U  <=  1 - x / sqrt (x^2 + 3 N),

    where x + N is odd, and the left side is read as 0 once x > 2 sqrt N. They stand in for the
    theorem of Berry and Esseen.

    Both are proved by induction on N. By Pascal's rule, U at N + 1 and x is the mean of U at N and
    x - 1, and of U at N and x + 1. At x = 0 it is 1/2, by symmetry. *)
From Coq Require Import Reals Lra Lia Arith.
From OLP.proofs Require Import Binomial.
Open Scope R_scope.

(** * The middle is heavy *)

(** This cubic is a tangent to x / sqrt (x^2 + 3 N), and itself obeys Pascal's rule. *)
Definition cubic (L N x : R) : R := x * (3 * L ^ 2 - x ^ 2 - 3 * N) / (2 * L ^ 3).

Lemma cubic_at_start L x : 0 < L -> 0 <= x -> cubic L 0 x <= 1.
Proof.
  intros L_positive x_nonneg.
  assert (ratio_nonneg : 0 <= x / L) by (apply Rle_mult_inv_pos; assumption).
  replace (cubic L 0 x) with (1 - (x / L - 1) ^ 2 * (x / L + 2) / 2) by (unfold cubic; field; lra).
  pose proof (pow2_ge_0 (x / L - 1)). nra.
Qed.

Lemma tail_below_cubic L N : 0 < L ->
  forall j, (N < 2 * j)%nat -> 2 * at_least N j <= 1 - cubic L (INR N) (margin N j).
Proof.
  intros L_positive. induction N as [|N IH]; intros [|j] above; try lia.
  - (* With no tosses, there is no tail. *)
    pose proof (cubic_at_start L _ L_positive (margin_nonneg _ _ above)).
    unfold at_least. simpl. lra.
  - destruct (Nat.eq_dec (2 * S j) (S N + 1)) as [middle|beyond].
    + rewrite at_least_half, margin_middle by assumption. unfold cubic. lra.
    + pose proof (IH j ltac:(lia)) as after_head. rewrite margin_after_head in after_head.
      pose proof (IH (S j) ltac:(lia)) as after_tail. rewrite margin_after_tail in after_tail.
      rewrite at_least_step, S_INR. unfold cubic in *. lra.
Qed.

(** If N <= 8 x^2, then x / sqrt (x^2 + 3 N) >= 1/5. The tangent there has L = 5 x. *)
Theorem tail_at_most_two_fifths N j :
  (N + 1 < 2 * j)%nat -> INR N <= 8 * margin N j ^ 2 -> at_least N j <= 2 / 5.
Proof.
  intros above wide.
  assert (x_positive : 0 < margin N j).
  { rewrite margin_after_tail. pose proof (margin_nonneg (S N) j ltac:(lia)). lra. }
  pose proof (tail_below_cubic (5 * margin N j) N ltac:(lra) j ltac:(lia)) as bound.
  set (x := margin N j) in *.
  replace (cubic (5 * x) (INR N) x) with (1 / 5 + 3 / 250 * ((8 * x ^ 2 - INR N) / x ^ 2))
    in bound by (unfold cubic; field; lra).
  assert (0 <= (8 * x ^ 2 - INR N) / x ^ 2) by (apply Rle_mult_inv_pos; nra).
  lra.
Qed.

(** * The tail is not too light *)

Definition parabola (L x : R) : R := Rmax 0 (1 - x / L) ^ 2.

Lemma parabola_inside L x : 0 < L -> x <= L -> parabola L x = (1 - x / L) ^ 2.
Proof.
  intros L_positive inside. unfold parabola. rewrite Rmax_right; [reflexivity|].
  replace (1 - x / L) with ((L - x) / L) by (field; lra). apply Rle_mult_inv_pos; lra.
Qed.

Lemma parabola_outside L x : 0 < L -> L <= x -> parabola L x = 0.
Proof.
  intros L_positive outside. unfold parabola. rewrite Rmax_left; [ring|].
  replace (1 - x / L) with (- ((x - L) / L)) by (field; lra).
  assert (0 <= (x - L) / L) by (apply Rle_mult_inv_pos; lra). lra.
Qed.

(** One more toss widens the parabola from L = 2 sqrt N to M = 2 sqrt (N + 1). *)
Section OneMoreToss.
Variables L M : R.
Hypothesis L_large : 2 <= L.
Hypothesis M_positive : 0 < M.
Hypothesis widened : M ^ 2 = L ^ 2 + 4.

(** Where all three points are inside their parabolas, the difference is a sum of squares. *)
Lemma step_inside x :
  0 <= x -> (1 - x / M) ^ 2 <= ((1 - (x - 1) / L) ^ 2 + (1 - (x + 1) / L) ^ 2) / 2.
Proof.
  intros x_nonneg.
  assert (squares : 0 <= ((2 * x - M) ^ 2 + x * M * (M - L) ^ 2) / (L * M) ^ 2).
  { apply Rle_mult_inv_pos; [|apply pow_lt; nra].
    apply Rplus_le_le_0_compat; [|apply Rmult_le_pos; [nra|]]; apply pow2_ge_0. }
  replace (((1 - (x - 1) / L) ^ 2 + (1 - (x + 1) / L) ^ 2) / 2)
    with ((1 - x / M) ^ 2 + ((2 * x - M) ^ 2 + x * M * (M - L) ^ 2) / (L * M) ^ 2); [lra|].
  field_simplify_eq; [|lra].
  replace (M ^ 3) with (M * M ^ 2) by ring. rewrite widened. ring.
Qed.

(** Beyond x = L - 1 only x - 1 is inside, and the left side falls faster than the right. *)
Lemma step_at_edge x : L - 1 <= x <= M -> (1 - x / M) ^ 2 <= (1 - (x - 1) / L) ^ 2 / 2.
Proof.
  intros at_edge.
  assert (narrow : M <= L + 1) by nra.
  set (fall := (L + 1 - x) / 2).
  assert (left_falls : (1 - x / M) ^ 2 <= fall ^ 2 * (1 - (L - 1) / M) ^ 2).
  { replace (1 - x / M) with ((M - x) / M) by (field; lra).
    replace (1 - (L - 1) / M) with ((M - L + 1) / M) by (field; lra).
    rewrite <- Rpow_mult_distr. apply pow_incr. split; [apply Rle_mult_inv_pos; lra|].
    unfold Rdiv. rewrite <- Rmult_assoc.
    apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|]. unfold fall. nra. }
  apply (Rle_trans _ _ _ left_falls).
  eapply Rle_trans; [apply Rmult_le_compat_l; [apply pow2_ge_0|apply step_inside; lra]|].
  right. unfold fall. field. lra.
Qed.

Lemma parabola_step x : 0 <= x -> parabola M x <= (parabola L (x - 1) + parabola L (x + 1)) / 2.
Proof.
  intros x_nonneg.
  assert (widths : L <= M <= L + 1) by nra.
  destruct (Rle_lt_dec x (L - 1)) as [inside|beyond]; [|destruct (Rle_lt_dec x M)].
  - rewrite !parabola_inside by lra. now apply step_inside.
  - rewrite (parabola_outside L (x + 1)), !parabola_inside, Rplus_0_r by lra.
    apply step_at_edge. lra.
  - rewrite (parabola_outside M) by lra.
    apply Rle_mult_inv_pos; [|lra]. apply Rplus_le_le_0_compat; apply pow2_ge_0.
Qed.
End OneMoreToss.

Lemma root_at_least_1 N : (1 <= N)%nat -> 1 <= sqrt (INR N).
Proof. intros positive. rewrite <- sqrt_1. apply sqrt_le_1_alt. now apply (le_INR 1). Qed.

Lemma tail_above_parabola N : (1 <= N)%nat ->
  forall j, (N < 2 * j)%nat -> parabola (2 * sqrt (INR N)) (margin N j) <= 2 * at_least N j.
Proof.
  assert (at_middle : forall N j, (1 <= N)%nat -> (2 * j = N + 1)%nat ->
    parabola (2 * sqrt (INR N)) (margin N j) <= 2 * at_least N j).
  { intros N' j positive middle. pose proof (root_at_least_1 N' positive).
    rewrite at_least_half, margin_middle, parabola_inside by (assumption || lra). lra. }
  induction 1 as [|N positive IH]; intros [|j] above; try lia.
  - (* After one toss, the margin is 0, or it is outside the parabola. *)
    destruct j as [|j]; [now apply at_middle|].
    pose proof (at_least_nonneg 1 (S (S j))). pose proof (pos_INR j).
    rewrite parabola_outside; unfold margin; rewrite ?S_INR, ?Rplus_0_l, ?sqrt_1; simpl; lra.
  - destruct (Nat.eq_dec (2 * S j) (S N + 1)) as [middle|beyond]; [apply at_middle; lia|].
    pose proof (IH j ltac:(lia)) as after_head. rewrite margin_after_head in after_head.
    pose proof (IH (S j) ltac:(lia)) as after_tail. rewrite margin_after_tail in after_tail.
    pose proof (root_at_least_1 N positive). pose proof (root_at_least_1 (S N) ltac:(lia)).
    rewrite at_least_step.
    eapply Rle_trans; [apply (parabola_step (2 * sqrt (INR N)))|]; try lra.
    + rewrite !Rpow_mult_distr, !pow2_sqrt, S_INR by apply pos_INR. ring.
    + now apply margin_nonneg.
Qed.

(** At 3/2 standard deviations, the parabola is exactly 1/16. *)
Theorem tail_at_least_one_in_32 N j :
  (1 <= N < 2 * j)%nat -> margin N j <= 3 / 2 * sqrt (INR N) -> 1 / 32 <= at_least N j.
Proof.
  intros [positive above] near.
  pose proof (root_at_least_1 N positive) as root_large.
  pose proof (tail_above_parabola N positive j above) as bound.
  rewrite parabola_inside in bound by lra.
  assert (high : 1 / 4 <= 1 - margin N j / (2 * sqrt (INR N))).
  { apply Rmult_le_reg_r with (2 * sqrt (INR N)); [lra|]. field_simplify; lra. }
  nra.
Qed.
