(** All the calculus that the proofs need: a few inequalities for exp and ln. *)
From OLP.proofs Require Export Sums.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [less | ->]; [left; now apply exp_increasing | lra]. Qed.

Lemma exp_nonneg x : 0 <= exp x.
Proof. left. apply exp_pos. Qed.

Lemma exp_tangent x : 1 + x <= exp x.
Proof. apply exp_ineq1_le. Qed.

Lemma exp_cancel x : exp x * exp (- x) = 1.
Proof. now rewrite <- exp_plus, Rplus_opp_r, exp_0. Qed.

Lemma exp_pow x (k : nat) : exp x ^ k = exp (k * x).
Proof.
  induction k as [|k IH].
  - simpl. now rewrite Rmult_0_l, exp_0.
  - rewrite S_INR, <- tech_pow_Rmult, IH, <- exp_plus. f_equal. lra.
Qed.

Lemma pow_le_exp x (k : nat) : 0 <= x -> x ^ k <= exp (k * (x - 1)).
Proof.
  intros x_nonneg. rewrite <- exp_pow. apply pow_incr. pose proof (exp_tangent (x - 1)). lra.
Qed.

Lemma ln_le x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros x_pos [less | ->]; [left; now apply ln_increasing | lra]. Qed.

Lemma ln_nonneg x : 1 <= x -> 0 <= ln x.
Proof. intros at_least_1. rewrite <- ln_1. apply ln_le; lra. Qed.

Lemma ln_tangent x : 0 < x -> ln x <= x - 1.
Proof. intros x_pos. pose proof (exp_tangent (ln x)) as above. rewrite exp_ln in above; lra. Qed.

(** The exponential is convex, since it lies above its tangent at the point between. *)
Lemma exp_convex x y w : 0 <= w <= 1 -> exp (w * x + (1 - w) * y) <= w * exp x + (1 - w) * exp y.
Proof.
  intros weight. set (z := w * x + (1 - w) * y).
  assert (tangent : forall u, exp z * (1 + (u - z)) <= exp u).
  { intros u. replace (exp u) with (exp z * exp (u - z)) by (rewrite <- exp_plus; f_equal; lra).
    apply Rmult_le_compat_l; [apply exp_nonneg | apply exp_tangent]. }
  apply Rle_trans with (w * (exp z * (1 + (x - z))) + (1 - w) * (exp z * (1 + (y - z)))).
  - right. unfold z. ring.
  - apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra | apply tangent]).
Qed.

Lemma exp_chord t y : 0 <= y <= 1 -> exp (t * y) <= 1 + y * (exp t - 1).
Proof.
  intros weight. pose proof (exp_convex t 0 y weight) as convex.
  replace (y * t + (1 - y) * 0) with (t * y) in convex by ring. rewrite exp_0 in convex. lra.
Qed.

(** * Three inequalities, each from the sign of a derivative *)

(** [derive] finds the derivative of a formula made of +, -, * and exp. *)
Ltac derive :=
  lazymatch goal with
  | |- derivable_pt_lim (fun _ => ?c) _ _ => apply (derivable_pt_lim_const c)
  | |- derivable_pt_lim (fun x => x) _ _ => apply derivable_pt_lim_id
  | |- derivable_pt_lim (fun x => @?f x + @?g x) _ _ => apply (derivable_pt_lim_plus f g); derive
  | |- derivable_pt_lim (fun x => @?f x - @?g x) _ _ => apply (derivable_pt_lim_minus f g); derive
  | |- derivable_pt_lim (fun x => @?f x * @?g x) _ _ => apply (derivable_pt_lim_mult f g); derive
  | |- derivable_pt_lim (fun x => - @?f x) _ _ => apply (derivable_pt_lim_opp f); derive
  | |- derivable_pt_lim (fun x => exp (@?f x)) _ _ =>
      apply (derivable_pt_lim_comp f exp); [derive | apply derivable_pt_lim_exp]
  end.

(** Proves [has_derivative f f'] for such a formula. *)
Definition has_derivative (f f' : R -> R) := forall x, exists d, derivable_pt_lim f x d /\ d = f' x.
Ltac differentiate := intro; eexists; split; [derive | cbv beta; lra].

Lemma rising f f' x :
  has_derivative f f' -> (forall y, 0 <= y <= x -> 0 <= f' y) -> 0 <= x -> f 0 <= f x.
Proof.
  intros derivative slope [x_pos | <-]; [|lra].
  destruct (MVT_cor2 f f' 0 x x_pos) as (y & mean_value & between).
  - intros y _. now destruct (derivative y) as (d & is_derivative & <-).
  - specialize (slope y ltac:(lra)). nra.
Qed.

Lemma exp_neg_quadratic x : 0 <= x -> exp (- x) <= 1 - x + x * x / 2.
Proof.
  intros x_nonneg.
  apply (rising (fun x => 1 - x + x * x * / 2 - exp (- x)) (fun x => x - 1 + exp (- x)))
    in x_nonneg as rises.
  - rewrite Ropp_0, exp_0 in rises. lra.
  - differentiate.
  - intros y _. pose proof (exp_tangent (- y)). lra.
Qed.

(** For x below 2, this says that exp x <= (2 + x) / (2 - x). *)
Lemma exp_ratio x : 0 <= x -> (2 - x) * exp x <= 2 + x.
Proof.
  intros x_nonneg.
  apply (rising (fun x => 2 + x - (2 - x) * exp x) (fun x => 1 - (1 - x) * exp x))
    in x_nonneg as rises.
  - rewrite exp_0 in rises. lra.
  - differentiate.
  - intros y _. pose proof (exp_tangent (- y)). pose proof (exp_cancel y).
    pose proof (exp_pos y). nra.
Qed.

Lemma exp_cosh_nonneg x : 0 <= x -> exp x + exp (- x) <= 2 * exp (x * x / 2).
Proof.
  intros x_nonneg.
  apply (rising (fun x => - ((exp x + exp (- x)) * exp (- (x * x * / 2))))
           (fun x => ((1 + x) * exp (- x) - (1 - x) * exp x) * exp (- (x * x * / 2))))
    in x_nonneg as rises.
  - rewrite !Rmult_0_l, Ropp_0, exp_0 in rises. pose proof (exp_cancel (x * x * / 2)).
    apply Rmult_le_reg_r with (exp (- (x * x * / 2))); [apply exp_pos | unfold Rdiv; lra].
  - differentiate.
  - intros y [y_nonneg _]. apply Rmult_le_pos; [|apply exp_nonneg].
    pose proof (exp_ratio (y + y) ltac:(lra)) as ratio. rewrite exp_plus in ratio.
    apply Rmult_le_reg_r with (exp y); [apply exp_pos|].
    pose proof (exp_cancel y). nra.
Qed.

Lemma exp_cosh x : exp x + exp (- x) <= 2 * exp (x * x / 2).
Proof.
  destruct (Rle_dec 0 x) as [nonneg | negative]; [now apply exp_cosh_nonneg|].
  pose proof (exp_cosh_nonneg (- x) ltac:(lra)) as mirrored.
  rewrite Ropp_involutive, Rmult_opp_opp in mirrored. lra.
Qed.
