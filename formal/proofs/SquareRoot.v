(** The square-root law. Put y = sqrt((1 + ln d)/B). A ramp lies below an exponential, whose mean
    is easy to bound. At well-chosen levels the loss to the sample, 1 - alpha_t, then averages at
    most 3y, and so does the loss to blocking. *)
From OLP.proofs Require Export SampleWorth Tails.

(** * Three tools *)

Lemma ramp_below_exp u z : 0 <= u -> u * Rmax 0 z <= exp (u * z - 1).
Proof.
  intros nonneg. pose proof (exp_tangent (u * z - 1)). pose proof (exp_pos (u * z - 1)).
  unfold Rmax. destruct Rle_dec; lra.
Qed.

Lemma heads_moment p u k : 0 <= p <= 1 ->
  mean_of_heads k p (fun z => exp (u * z)) <= exp (k * p * (exp u - 1)).
Proof.
  intros p_range. induction k as [|k IH]; [apply exp_le; simpl; lra|].
  pose proof (heads_average k p p_range) as average. cbn [mean_of_heads].
  rewrite (average_ext average _ (fun z => exp u * exp (u * z))), (average_scale average)
    by (intros; rewrite <- exp_plus; f_equal; lra).
  replace (S k * p * (exp u - 1)) with (p * (exp u - 1) + k * p * (exp u - 1))
    by (rewrite S_INR; lra).
  rewrite exp_plus. pose proof (exp_pos u).
  eapply Rle_trans; [|apply Rmult_le_compat; [| | apply exp_tangent | apply IH]]; [lra | nra |].
  apply (average_nonneg average). intros; apply exp_nonneg.
Qed.

Lemma marked_moment r balls marked u : (r <= balls)%nat -> (marked <= balls)%nat ->
  mean_of_marked r balls marked (fun z => exp (u * z)) <= exp (r / balls * marked * (exp u - 1)).
Proof.
  intros enough some. unfold mean_of_marked. rewrite <- mean_first_bids by assumption.
  rewrite <- (count_marked balls marked some) at 1.
  apply sample_moment; [assumption | intros; apply indicator_range].
Qed.

(** * Two sums *)

Lemma inverse_roots k : sum (seq 1 k) (fun t => / sqrt t) <= 2 * sqrt k.
Proof.
  induction k as [|k IH]; [simpl; rewrite sqrt_0; lra|]. rewrite seq_S, sum_app. cbn [sum plus].
  enough (1 / sqrt (S k) <= 2 * sqrt (S k) - 2 * sqrt k) by lra.
  apply div_le; [apply sqrt_lt_R0, lt_0_INR; lia|].
  pose proof (pow2_sqrt _ (pos_INR k)). pose proof (pow2_sqrt _ (pos_INR (S k))).
  pose proof (S_INR k). pose proof (pow2_ge_0 (sqrt (S k) - sqrt k)). lra.
Qed.

(** The area under min(1, exp), to the left of z. *)
Definition area (z : R) : R := if Rle_dec z 0 then exp z else 1 + z.

Lemma one_strip z width height : 0 <= width -> height <= 1 -> height <= exp z ->
  area z + width * height <= area (z + width).
Proof.
  intros wide below_1 below_exp. pose proof (exp_pos z).
  unfold area. destruct (Rle_dec z 0), (Rle_dec (z + width) 0); try nra.
  - rewrite exp_plus. pose proof (exp_tangent width). nra.
  - pose proof (exp_tangent (- z)). pose proof (exp_cancel z).
    assert (exp z * (1 - z) <= 1) by nra. assert (exp z <= 1) by nra. nra.
Qed.

Lemma strips_under_area (height : nat -> R) start width k : 0 <= width ->
  (forall j, (j < k)%nat -> height (S j) <= 1 /\ height (S j) <= exp (start + j * width)) ->
  width * sum (seq 1 k) height <= area (start + k * width).
Proof.
  intros wide. induction k as [|k IH]; intros heights.
  - simpl. unfold area. pose proof (exp_pos (start + 0 * width)). destruct Rle_dec; lra.
  - rewrite seq_S, sum_app, S_INR. cbn [sum plus]. specialize (IH ltac:(auto)).
    replace (start + (k + 1) * width) with (start + k * width + width) by lra.
    eapply Rle_trans; [|apply (one_strip _ width (height (S k))); trivial; apply heights; lia]. lra.
Qed.

Section Law.
Variables (n B d : nat) (y : R).
Hypotheses (sizes : 1 <= B <= n) (some : d >= 1).
Hypotheses (y_range : 0 < y < 1) (y_square : y ^ 2 * B = 1 + ln d).

Let log_nonneg : 0 <= ln d := ln_nonneg d (Rge_le _ _ some).

(** * The loss to the sample *)

Lemma excess_below_exp (t : nat) u h : 1 <= t <= n -> 0 <= u ->
  u * mean_excess n B t h <= exp (u * (1 - h) - 1 + t * B / n * (exp u - 1)).
Proof.
  intros time u_nonneg.
  assert (whole : (1 <= t <= n /\ 1 <= B <= n)%nat) by (repeat split; apply INR_le; simpl; lra).
  apply Rle_trans with (exp (u * (1 - h) - 1) * mean_H n B t (fun H => exp (u * H))).
  { unfold mean_excess, mean_H, mean_of_marked. rewrite <- !mean_scale. apply mean_le.
    intros drawn _. rewrite <- exp_plus.
    eapply Rle_trans; [now apply ramp_below_exp | apply exp_le; lra]. }
  rewrite (exp_plus (_ - 1)). apply Rmult_le_compat_l; [apply exp_nonneg|].
  eapply Rle_trans; [apply marked_moment; lia|]. apply exp_le, Rmult_le_compat_r.
  { pose proof (exp_tangent u). lra. }
  rewrite !minus_INR by lia. simpl INR. pose proof (rate_range n B sizes) as rate.
  destruct (Req_dec t 1) as [-> | later]; [lra|].
  assert ((B - 1) / (n - 1) <= B / n); [|nra].
  apply div_le; [lra|]. replace (B / n * (n - 1)) with (B - B / n) by (field; lra). lra.
Qed.

(** Bound the ramp by an exponential of rate u = 2v/(1 + v), and choose the level h at which d times
    the mean excess is at most 1/u. The denominator of alpha is then at most c (1 + 1.5 v + 1.5
    v^2). *)
Lemma sample_loss (t : nat) v : 1 <= t <= n -> 0 < v -> v ^ 2 * (t * B / n) = 1 + ln d ->
  1 - 1.5 * v <= alpha n B d t.
Proof.
  intros time v_pos v_square. pose proof log_nonneg as logarithm.
  pose proof (sample_stock_pos n B t sizes (proj1 time)) as c_pos.
  destruct (alpha_spec n B d t sizes (proj1 time)) as (any_level & _).
  pose proof (fun u h => excess_below_exp t u h time) as moment. set (c := t * B / n) in *.
  set (u := 2 * v / (1 + v)). assert (u_pos : 0 < u) by (apply Rdiv_lt_0_compat; lra).
  assert (growth : exp u - 1 <= 2 * v).
  { pose proof (exp_ratio u ltac:(lra)) as ratio.
    apply (Rmult_le_compat_l (1 + v)) in ratio; [|lra].
    replace ((1 + v) * ((2 - u) * exp u)) with (2 * exp u) in ratio by (unfold u; field; lra).
    replace ((1 + v) * (2 + u)) with (2 + 4 * v) in ratio by (unfold u; field; lra). lra. }
  set (h := 1 + (ln d + 2 * v * c) / u).
  assert (level : h >= c).
  { enough (c <= (ln d + 2 * v * c) / u) by (unfold h; lra).
    apply le_div; [assumption|]. pose proof (exp_tangent u). nra. }
  assert (excess : d * mean_excess n B t h <= 1 / u).
  { apply le_div; [assumption|]. rewrite <- (exp_cancel (ln d)), exp_ln, Rmult_assoc by lra.
    apply Rmult_le_compat_l; [lra|]. rewrite Rmult_comm.
    eapply Rle_trans; [apply moment; lra | apply exp_le].
    replace (u * (1 - h)) with (- (ln d + 2 * v * c)) by (unfold h; field; lra). nra. }
  assert (denominator : h + 1 / u = 1 + c * (1 + 1.5 * v + 0.5 * v ^ 2)).
  { unfold h, u. replace (ln d) with (v ^ 2 * c - 1) by lra.
    replace 1.5 with (3 / 2) by lra. replace 0.5 with (1 / 2) by lra. field. lra. }
  eapply Rle_trans; [|apply (any_level h level)].
  eapply Rle_trans; [|apply (div_shrinks c _ (c * (1 + 1.5 * v + 1.5 * v ^ 2))); [lra|]].
  - apply le_div; [nra|]. assert (0 <= c * (v ^ 2 * (1 + 3 * v))) by (apply Rmult_le_pos; nra). lra.
  - pose proof (denominator_at_least n B d t h). lra.
Qed.

Lemma mean_sample_loss : mean (seq 1 n) (fun t => 1 - alpha n B d t) <= 3 * y.
Proof.
  assert (root : 0 < sqrt n) by (apply sqrt_lt_R0; lra).
  apply Rle_trans with (mean (seq 1 n) (fun t => 1.5 * y * sqrt n * / sqrt t)).
  - apply mean_le. intros t time%real_time.
    assert (0 < sqrt t) by (apply sqrt_lt_R0; lra).
    enough (1 - 1.5 * (y * sqrt n / sqrt t) <= alpha n B d t) by lra.
    apply sample_loss; [assumption | apply Rdiv_lt_0_compat; nra |].
    unfold Rdiv. rewrite <- y_square, !Rpow_mult_distr, pow_inv, !pow2_sqrt by lra. field. lra.
  - unfold mean. rewrite sum_scale, seq_length. apply div_le; [lra|].
    eapply Rle_trans; [apply Rmult_le_compat_l, inverse_roots; nra|].
    pose proof (sqrt_sqrt n (pos_INR n)). nra.
Qed.

(** * The loss to blocking *)

(** Take the level B - 1 - 1/y, and bound the ramp by an exponential of rate y. Its mean over j
    tosses is known, and exp y - 1 is at most y + y^2. *)
Lemma blocking_loss (j : nat) : j <= n ->
  d * q_general n B (S j) <= exp (- y * B * (1 - 2 * y) + j * (y * B / n)).
Proof.
  intros time. pose proof (rate_range n B sizes) as rate.
  pose proof (heads_average j _ rate) as average.
  assert (moment : q_general n B (S j) <= exp (y * (1 - B)) * exp (j * (B / n) * (exp y - 1))).
  { assert (0 < / y) by now apply Rinv_0_lt_compat.
    eapply Rle_trans; [apply (q_general_spec n B _ sizes) with (h := B - 1 - / y); lra|].
    eapply Rle_trans; [|apply Rmult_le_compat_l; [apply exp_nonneg | now apply heads_moment]].
    unfold mean_Z. rewrite Nat.sub_succ, Nat.sub_0_r.
    replace (B - 1 - (B - 1 - / y)) with (/ y) by lra. unfold Rdiv at 1.
    rewrite Rinv_inv, Rmult_comm, <- !(average_scale average). apply (average_le average).
    intros Z _. eapply Rle_trans; [apply ramp_below_exp; lra|].
    rewrite <- exp_plus. right. f_equal. field. lra. }
  eapply Rle_trans; [apply Rmult_le_compat_l, moment; lra|].
  rewrite <- (exp_ln d), <- !exp_plus by lra. apply exp_le.
  assert (growth : exp y - 1 <= y + y ^ 2).
  { apply Rmult_le_reg_l with (2 - y); [lra|]. pose proof (exp_ratio y ltac:(lra)).
    assert (0 <= y ^ 2 * (1 - y)) by (apply Rmult_le_pos; nra). lra. }
  assert (expected : 0 <= j * (B / n) <= B).
  { pose proof (pos_INR j). assert (n * (B / n) = B) by (field; lra). nra. }
  replace (j * (y * B / n)) with (y * (j * (B / n))) by lra. set (mu := j * (B / n)) in *.
  assert (mu * y ^ 2 <= B * y ^ 2) by (apply Rmult_le_compat_r; nra).
  apply (Rmult_le_compat_l mu) in growth; lra.
Qed.

Lemma mean_blocking_loss : mean (seq 1 n) (fun t => Rmin 1 (d * q_general n B t)) <= 3 * y.
Proof.
  pose proof log_nonneg as logarithm. apply Rmult_le_reg_l with (y * B); [nra|].
  eapply Rle_trans; [|eapply Rle_trans; [apply (strips_under_area
    (fun t => Rmin 1 (d * q_general n B t)) (- y * B * (1 - 2 * y)) (y * B / n) n)|]].
  - unfold mean. rewrite seq_length. lra.
  - apply div_nonneg; nra.
  - intros j time%lt_INR. split; [apply Rmin_l|].
    eapply Rle_trans; [apply Rmin_r | apply blocking_loss; lra].
  - replace (_ + n * _) with (2 * (y ^ 2 * B)) by (field; lra). unfold area. destruct Rle_dec; lra.
Qed.

Lemma two_losses : 1 - 6 * y <= G n B d (q_general n B).
Proof.
  apply Rle_trans with
    (mean (seq 1 n) (fun t => 1 - (1 - alpha n B d t) - Rmin 1 (d * q_general n B t))).
  - rewrite 2 mean_minus, mean_const by (apply seq_inhabited, INR_lt; simpl; lra).
    pose proof mean_sample_loss. pose proof mean_blocking_loss. lra.
  - apply mean_le. intros t [time _]%real_time.
    destruct (alpha_spec n B d t sizes time) as (_ & _ & kept).
    assert (0 <= d * q_general n B t) by (pose proof (q_0_or_1_range n B t sizes); nra).
    unfold Rmin, Rmax. repeat destruct Rle_dec; nra.
Qed.

End Law.

Theorem square_root_law : Square_root_law.
Proof.
  intros n B d sizes some.
  assert (kept : forall t, In t (seq 1 n) -> 0 <= alpha n B d t).
  { intros t [time _]%real_time. now apply alpha_spec. }
  split; apply Rle_ge.
  - apply mean_le. intros t time. apply Rmult_le_compat_l, Rle_max_compat_l; [auto|].
    pose proof (q_0_or_1_range n B t sizes). nra.
  - pose proof (ln_nonneg d ltac:(lra)) as logarithm.
    assert (ratio : 0 < (1 + ln d) / B) by (apply Rdiv_lt_0_compat; lra).
    pose proof (sqrt_lt_R0 _ ratio) as y_pos. pose proof (pow2_sqrt _ (Rlt_le _ _ ratio)) as square.
    set (y := sqrt ((1 + ln d) / B)) in *. destruct (Rlt_dec y 1) as [small | large].
    + eapply Rle_trans; [|apply (two_losses n B d y); auto]; [lra|]. rewrite square. field. lra.
    + apply Rle_trans with 0; [lra|]. apply mean_nonneg. intros t time.
      apply Rmult_le_pos; [auto | apply Rmax_l].
Qed.
