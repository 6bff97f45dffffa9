(** Theorem 2, by Yao's principle. Every algorithm loses on average over the coins, so some
    outcome of the coins is an instance on which it loses as much. For any m and B, scale the
    construction down to the capacity B, and add one bid that offers nothing and demands a whole
    unit of every resource. Neither change tells the algorithm anything about the coins. *)
From OLP.proofs Require Import WrongAnswers Derandomise.

(** Some outcome is at least as large as the mean. *)
Lemma some_reaches_mean {A} (l : list A) f : l <> [] -> exists x, mean l f <= f x.
Proof.
  intros inhabited.
  assert (largest : exists x, forall y, In y l -> f y <= f x).
  { destruct l as [|first others]; [contradiction|]. clear inhabited.
    induction others as [|next others [x IH]].
    - exists first. intros y [<- | []]. lra.
    - destruct (Rle_dec (f next) (f x)); [exists x | exists next];
        intros y [here | [<- | later]]; try lra; specialize (IH y ltac:(simpl; auto)); lra. }
  destruct largest as [x largest]. exists x. now apply mean_at_most.
Qed.

(** * The construction hides its coins *)

(** A decision depends only on the present bid and on those before it. *)
Lemma decision_local strategy sale sale' order t :
  n sale = n sale' -> m sale = m sale' -> b sale = b sale' ->
  (forall u, In u (t :: before t order) -> shown sale u = shown sale' u) ->
  decision strategy sale order t = decision strategy sale' order t.
Proof.
  intros same_n same_m same_b same_bids. unfold decision. rewrite same_n, same_m, same_b.
  f_equal; [apply map_ext_in; intros u earlier|]; apply same_bids; simpl; auto.
Qed.

Lemma same_rewards_so_far z tau threes earlier i t u :
  In t (twos tau i) -> In u (t :: earlier) ->
  pi (construction z tau threes) u = pi (construction z tau (filter (among earlier) threes)) u.
Proof.
  intros two [<- | seen].
  - now rewrite !(reward_of_two _ _ _ i).
  - simpl. rewrite (holds_iff (In u threes) (In u (filter (among earlier) threes))); [reflexivity|].
    rewrite filter_In, among_spec. tauto.
Qed.

(** * The sizes of the construction *)

Lemma construction_size z tau threes :
  has_size (construction z tau threes) (2 ^ z) (4 * z * tau ^ 2).
Proof.
  split; [reflexivity|]. split; [|split].
  - intros i. cbn [b construction]. rewrite places_eq. ring.
  - intros t _. left. apply reward_positive.
  - intros t i _ _. apply demand_range.
Qed.

Theorem loss_on_construction algorithm (z tau : nat) :
  tau >= 1 -> is_online algorithm (2 ^ z) (4 * z * tau ^ 2) ->
  z * tau / 320 <= mean (tosses (all_coin_bids z tau)) (fun threes =>
    OPT (construction z tau threes) - expected_earnings algorithm (construction z tau threes)).
Proof.
  intros tau_large online. pose proof (construction_size z tau) as sized.
  erewrite mean_ext by (intros; now rewrite (mean_strategy_earns _ _ _ _ online (sized _))).
  apply (mean_loss z tau (z * pair_size tau)
           (fun order threes =>
              decision (mean_strategy algorithm) (construction z tau threes) order));
    [assumption | reflexivity | |].
  - intros order threes. apply (mean_strategy_feasible _ _ _ _ online (sized threes)).
  - intros order threes i t two. apply decision_local; try reflexivity.
    intros u so_far. unfold shown. f_equal. now apply (same_rewards_so_far _ _ _ _ i t).
Qed.

(** * Any sizes *)

Section Padded.
Variables (sale : Sale) (size : nat) (B scale : R).

(** The last bid is the new one. No other bid demands the new resources. *)
Definition padded : Sale :=
  {| n := S (n sale);
     m := size;
     b := fun _ => B;
     pi := fun t => if t =? n sale then 0 else pi sale t;
     a := fun t i => if t =? n sale then 1 else if i <? m sale then scale * a sale t i else 0 |}.

Lemma padded_demands : largest_demands_are_1 padded.
Proof.
  intros i _. exists (n sale). split; [apply in_seq; simpl; lia|]. simpl. now rewrite Nat.eqb_refl.
Qed.

Lemma old_bid t : In t (bids sale) -> (t =? n sale) = false.
Proof. intros is_bid%in_seq. apply Nat.eqb_neq. lia. Qed.

Lemma padded_value x : value padded (bids padded) x = value sale (bids sale) x.
Proof.
  unfold value. cbn [n pi padded]. rewrite sum_seq_last, Nat.eqb_refl, Rmult_0_l, Rplus_0_r.
  apply sum_ext. intros t is_bid. now rewrite old_bid.
Qed.

Lemma padded_use x i :
  use padded (bids padded) x i =
  (if i <? m sale then scale else 0) * use sale (bids sale) x i + x (n sale).
Proof.
  unfold use. cbn [n a padded].
  rewrite sum_seq_last, Nat.eqb_refl, Rmult_1_l, <- sum_scale. f_equal.
  apply sum_ext. intros t is_bid. rewrite old_bid by assumption. destruct (i <? m sale); ring.
Qed.

Hypotheses (more_resources : (m sale <= size)%nat) (scale_range : 0 < scale <= 1).
Hypotheses (B_positive : 0 < B) (scaled_capacity : forall i, scale * b sale i = B).

Lemma padded_size : in_range sale -> has_size padded size B.
Proof.
  intros [rewards demands]. repeat apply conj; try reflexivity.
  - intros t is_bid%in_seq. simpl in *. destruct (Nat.eqb_spec t (n sale)); [lra|].
    apply rewards, in_seq. lia.
  - intros t i is_bid%in_seq _. simpl in *. destruct (Nat.eqb_spec t (n sale)); [lra|].
    destruct (Nat.ltb_spec i (m sale)); [|lra].
    assert (0 <= a sale t i <= 1) by (apply demands; apply in_seq; lia). nra.
Qed.

Lemma feasible_unpadded x :
  feasible padded (bids padded) (b padded) x -> feasible sale (bids sale) (b sale) x.
Proof.
  intros [fractions fits]. split.
  - intros t is_bid%in_seq. apply fractions, in_seq. simpl. lia.
  - intros i is_resource%in_seq. specialize (fits i ltac:(apply in_seq; simpl; lia)).
    rewrite padded_use in fits. destruct (Nat.ltb_spec i (m sale)); [|lia].
    specialize (fractions (n sale) ltac:(apply in_seq; simpl; lia)).
    cbn [b padded] in fits. rewrite <- (scaled_capacity i) in fits. nra.
Qed.

(** A solution of the old instance serves for the new one, if it refuses the new bid. *)
Lemma feasible_padded x : feasible sale (bids sale) (b sale) x ->
  exists y, feasible padded (bids padded) (b padded) y /\
            value sale (bids sale) x = value sale (bids sale) y.
Proof.
  intros [fractions fits]. set (y t := if t =? n sale then 0 else x t).
  assert (same : forall f,
    sum (bids sale) (fun t => f t * x t) = sum (bids sale) (fun t => f t * y t)).
  { intros f. apply sum_ext. intros t is_bid. unfold y. now rewrite old_bid. }
  exists y. split; [split | apply same].
  - intros t is_bid%in_seq. unfold y. destruct (Nat.eqb_spec t (n sale)); [lra|].
    apply fractions, in_seq. simpl in is_bid. lia.
  - intros i _. rewrite padded_use. unfold use. rewrite <- same. unfold y. rewrite Nat.eqb_refl.
    cbn [b padded]. destruct (Nat.ltb_spec i (m sale)); [|lra].
    specialize (fits i ltac:(apply in_seq; lia)). unfold use in fits.
    rewrite <- (scaled_capacity i). nra.
Qed.

Lemma padded_OPT best : optimal_solution sale (bids sale) (b sale) best -> OPT padded = OPT sale.
Proof.
  intros [is_feasible is_best]. transitivity (value sale (bids sale) best); [|symmetry];
    apply supremum_attained.
  - destruct (feasible_padded best is_feasible) as (y & y_feasible & ->).
    exists y. now rewrite padded_value.
  - intros v (x & x_feasible & ->). rewrite padded_value. now apply is_best, feasible_unpadded.
  - now exists best.
  - intros v (x & x_feasible & ->). now apply is_best.
Qed.

End Padded.

(** tau = sqrt (B / 4z), rounded up. Rounding up a number above 1 at most doubles it. *)
Lemma size_for (z B : R) : 0 < z -> 0 < B ->
  exists tau : nat, tau >= 1 /\ B <= 4 * z * tau ^ 2 /\ Rmin 1 (sqrt (z / B)) * tau <= 1.
Proof.
  intros z_positive B_positive.
  assert (ratio_positive : 0 < z / B) by now apply Rdiv_lt_0_compat.
  pose proof (sqrt_lt_R0 _ ratio_positive) as root_positive.
  pose proof (sqrt_sqrt (z / B) ltac:(lra)) as squared.
  set (root := sqrt (z / B)) in *. set (exact := / (2 * root)).
  assert (exact_positive : 0 < exact) by (apply Rinv_0_lt_compat; lra).
  assert (inverse : 2 * root * exact = 1) by (unfold exact; field; lra).
  assert (B_is : B = 4 * z * exact ^ 2).
  { replace z with (root * root * B) by (rewrite squared; field; lra). unfold exact. field. lra. }
  pose proof (ceiling_spec exact ltac:(lra)) as rounded.
  exists (ceiling exact). repeat split.
  - apply Rle_ge, (le_INR 1), INR_lt. simpl. lra.
  - rewrite B_is. apply Rmult_le_compat_l; nra.
  - destruct (Rle_dec exact 1) as [small | large].
    + rewrite (ceiling_eq exact 1) by (simpl; lra). rewrite Rmult_1_r. apply Rmin_l.
    + pose proof (Rmin_r 1 root). nra.
Qed.

Section AnySize.
Variables (algorithm : Algorithm) (size z tau : nat) (B : R).
Hypotheses (online : is_online algorithm size B) (B_positive : 0 < B).
Hypotheses (z_large : z >= 1) (tau_large : tau >= 1).
Hypotheses (enough_resources : (2 ^ z <= size)%nat) (enough_places : B <= 4 * z * tau ^ 2).

Let scale := B / (4 * z * tau ^ 2).
Let instance threes := padded (construction z tau threes) size B scale.

Let scale_range : 0 < scale <= 1.
Proof. split; [apply Rdiv_lt_0_compat | apply div_le]; lra. Qed.

Let scaled_capacity threes i : scale * b (construction z tau threes) i = B.
Proof. cbn [b construction]. rewrite places_eq. unfold scale. field. lra. Qed.

Let sized threes : has_size (instance threes) size B.
Proof. apply padded_size; try assumption. apply construction_size. Qed.

Lemma loss_on_padded :
  z * tau / 320 <= mean (tosses (all_coin_bids z tau)) (fun threes =>
    OPT (construction z tau threes) - expected_earnings algorithm (instance threes)).
Proof.
  eapply Rle_trans; [apply (mean_loss z tau (S (z * pair_size tau))
    (fun order threes => decision (mean_strategy algorithm) (instance threes) order))|]; auto.
  - intros order threes possible. apply (feasible_unpadded _ size B scale); auto.
    now apply (mean_strategy_feasible _ _ _ _ online (sized threes)).
  - intros order threes i t two. apply decision_local; try reflexivity.
    intros u so_far. unfold shown, instance. cbn [pi padded].
    now rewrite (same_rewards_so_far z tau threes _ i t u two so_far).
  - apply mean_le. intros threes _. rewrite (mean_strategy_earns _ _ _ _ online (sized threes)).
    apply Rplus_le_compat_l, Ropp_le_contravar, mean_le. intros order _. right. apply padded_value.
Qed.

Theorem hard_instance : exists sale,
  has_size sale size B /\ largest_demands_are_1 sale /\ OPT sale > 0 /\
  OPT sale <= 8960 * tau * (OPT sale - expected_earnings algorithm sale).
Proof.
  pose proof loss_on_padded as on_average.
  edestruct (some_reaches_mean (tosses (all_coin_bids z tau))) as [threes as_bad]; [auto|].
  apply (Rle_trans _ _ _ on_average) in as_bad. cbv beta in as_bad.
  assert (same_OPT : OPT (instance threes) = OPT (construction z tau threes)).
  { apply padded_OPT with (even_split z tau threes); auto. now apply even_split_optimal. }
  pose proof (OPT_range z tau threes tau_large) as range. rewrite places_eq in range.
  exists (instance threes). rewrite same_OPT.
  split; [apply sized|]. split; [now apply padded_demands|]. split; nra.
Qed.

End AnySize.

Theorem theorem_2 : Theorem_2.
Proof.
  intros size B algorithm size_large B_positive online z.
  assert (two_resources : (2 <= size)%nat) by (apply INR_le; simpl; lra).
  assert (z_large : z >= 1) by (apply Rle_ge, (le_INR 1), Nat.log2_pos; lia).
  split.
  - destruct (size_for z B) as (tau & tau_large & enough_places & fraction_lost); try lra.
    destruct (hard_instance algorithm size z tau B) as (sale & sized & demands & positive & loses);
      try assumption; [apply Nat.log2_spec; lia|].
    exists sale. repeat (split; [assumption|]).
    apply Rmult_le_reg_r with tau; nra.
  - intros tau power_of_2 B_is loss. rewrite power_of_2, B_is in online.
    assert (tau_large : tau >= 1).
    { destruct tau; [simpl in B_is; lra|]. rewrite S_INR. pose proof (pos_INR tau). lra. }
    replace (z * B) with ((2 * z * tau) ^ 2) by (rewrite B_is; ring). rewrite sqrt_pow2 by nra.
    pose proof (loss_on_construction algorithm z tau tau_large online). unfold loss. lra.
Qed.
