(** Coq's real numbers do not compute. These tactics run [ola] and [dla] on one small sale by
    proving each comparison in turn. test_algorithms.py writes the goals. *)
From OLP.proofs Require Export Optimum.

Definition vector (entries : list R) : nat -> R := fun i => nth i entries 0.

Definition sale_of (rewards : list R) (demands : list (list R)) (capacity : list R) : Sale :=
  {| n := length rewards; m := length capacity;
     pi := vector rewards; a := fun t => vector (nth t demands []); b := vector capacity |}.

(** The solver that answers a sample of l bids with the l-th row. *)
Definition solver_of (rows : list (list R)) : Solver :=
  fun sample => vector (nth (length sample) rows []).

Ltac numbers := cbv - [Rplus Rminus Rmult Rdiv Rinv Ropp Rlt Rle Rgt Rge Rmax IZR sqrt not].

(** * The sample and its stock *)

Ltac round_up := apply ceiling_eq; numbers; lra.

Lemma root_between x low high :
  0 <= low -> 0 <= high -> low * low <= x <= high * high -> low <= sqrt x <= high.
Proof.
  intros low_sign high_sign [above below].
  rewrite <- (sqrt_square low), <- (sqrt_square high) by assumption.
  split; now apply sqrt_le_1_alt.
Qed.

Ltac bound_root low high :=
  lazymatch goal with
  | |- context [sqrt ?x] =>
      assert (low <= sqrt x <= high) by (apply root_between; lra); set (root := sqrt x) in *
  | _ => idtac
  end.

(** The dual bound is linear in the share, so prices that are best at both ends are best between. *)
Lemma bound_between (goods : list nat) (stock p q : nat -> R) at_p at_q low high share :
  let worth prices c := sum goods (fun i => prices i * (c * stock i)) in
  low <= share <= high ->
  worth p low + at_p <= worth q low + at_q ->
  worth p high + at_p <= worth q high + at_q ->
  worth p share + at_p <= worth q share + at_q.
Proof.
  intros worth between.
  assert (linear : forall prices, exists whole, forall c, worth prices c = c * whole).
  { intros prices. exists (sum goods (fun i => prices i * stock i)). intros c.
    rewrite <- sum_scale. apply sum_ext. intros. lra. }
  destruct (linear p) as [by_p linear_p], (linear q) as [by_q linear_q].
  rewrite !linear_p, !linear_q. destruct (Rle_dec by_p by_q); nra.
Qed.

Lemma optimal_between low high sale sample share p :
  low <= share <= high ->
  optimal_prices sale sample (share_of_stock sale low) p ->
  optimal_prices sale sample (share_of_stock sale high) p ->
  optimal_prices sale sample (share_of_stock sale share) p.
Proof.
  intros between [prices at_low] [_ at_high]. split; [assumption|]. intros q q_prices.
  exact (bound_between _ _ _ _ _ _ _ _ _ between (at_low q q_prices) (at_high q q_prices)).
Qed.

Lemma for_each (P : nat -> Prop) l :
  (forall i, In i l -> P i) <-> fold_right and True (map P l).
Proof. induction l; simpl; intuition (subst; auto). Qed.

(** At the given prices each max is a number. At any others, it is above both of its parts. *)
Ltac remove_max :=
  match goal with
  | |- context [Rmax 0 ?x] =>
      first [ rewrite (Rmax_left 0 x) by lra
            | rewrite (Rmax_right 0 x) by lra
            | generalize (Rmax_l 0 x) (Rmax_r 0 x); generalize (Rmax 0 x); intros ? ? ? ]
  end.

Ltac prices_are_best :=
  split; [refine (proj2 (for_each _ _) _); numbers; repeat apply conj; trivial; lra|];
  intros q signs; unfold are_prices in signs; rewrite for_each in signs;
  revert signs; numbers; intros signs; repeat remove_max; lra.

Ltac prices_are_optimal low high root_low root_high :=
  apply (optimal_between low high);
  [numbers; bound_root root_low root_high; lra | prices_are_best | prices_are_best].

(** * The decisions *)

Lemma wanted_step sale p t later rest answer :
  wanted sale p later = rest ->
  wants sale p t /\ answer = t :: rest \/ ~ wants sale p t /\ answer = rest ->
  wanted sale p (t :: later) = answer.
Proof.
  intros <- [[yes ->] | [no ->]]; simpl; [rewrite holds_true | rewrite holds_false]; trivial.
Qed.

Ltac apply_price_rule :=
  lazymatch goal with
  | |- wanted _ _ [] = _ => exact (eq_refl [])
  | _ => eapply wanted_step; [apply_price_rule|];
         first [ left; split; [numbers; lra | reflexivity]
               | right; split; [numbers; lra | reflexivity] ]
  end.

Ltac find_wanted :=
  match goal with
  | |- context [wanted ?sale ?p ?some] =>
      let listed := eval vm_compute in some in
      change (wanted sale p some) with (wanted sale p listed);
      eassert (found : wanted sale p listed = _) by apply_price_rule;
      rewrite found; clear found
  end.

Lemma guard_step sale stock t later answer :
  let fits := fold_right and True (map (fun i => a sale t i <= stock i) (resources sale)) in
  fits /\ t :: guard sale (fun i => stock i - a sale t i) later = answer \/
  ~ fits /\ guard sale stock later = answer ->
  guard sale stock (t :: later) = answer.
Proof.
  simpl. rewrite <- for_each.
  intros [[yes <-] | [no <-]]; [rewrite holds_true | rewrite holds_false]; trivial.
Qed.

Ltac apply_guard :=
  lazymatch goal with
  | |- guard _ _ [] = _ => reflexivity
  | _ => apply guard_step;
         first [ left; split; [numbers; repeat split; lra | apply (f_equal (cons _))]
               | right; split; [numbers; lra|] ];
         apply_guard
  end.

Ltac decide_bids := cbn [flat_map]; repeat find_wanted; cbn [app]; apply_guard.
