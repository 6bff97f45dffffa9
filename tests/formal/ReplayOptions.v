(** Replay.v, for [dla] with options. test_options.py writes the goals. *)
Require Export Replay.
From OLP.statements Require Export Options.

(** Each arrival lists its options, with refusal first. *)
Definition options_of (rewards : list (list R)) (demands : list (list (list R)))
    (capacity : list R) : Sale_with_options :=
  {| n := length rewards; m := length capacity; k := pred (length (hd [] rewards));
     f := fun t => vector (nth t rewards []);
     g := fun t j => vector (nth j (nth t demands []) []); b := vector capacity |}.

(** * Optimal prices *)

Fixpoint largest (score : nat -> R) (j : nat) : R :=
  match j with O => score O | S i => Rmax (largest score i) (score j) end.

Lemma best_is_largest score j : score (first_best score j) = largest score j.
Proof.
  induction j as [|j IH]; simpl; [reflexivity|]. rewrite <- IH.
  destruct (holds_spec (score (S j) > score (first_best score j)));
    [rewrite Rmax_right | rewrite Rmax_left]; lra.
Qed.

Lemma least_dual_bound sale sample stock p :
  let D r := sum (resources sale) (fun i => r i * stock i) +
             sum sample (fun t => largest (surplus sale r t) (k sale)) in
  are_prices sale p -> (forall q, are_prices sale q -> D p <= D q) ->
  optimal_prices sale sample stock p.
Proof.
  intros D prices least. split; [assumption|]. intros q lower%least. unfold dual_bound.
  now rewrite !(sum_ext _ (best_surplus _ _) _ (fun t _ => best_is_largest _ _)).
Qed.

Ltac innermost_max :=
  match goal with
  | |- context [Rmax ?x ?y] =>
      lazymatch x with context [Rmax] => fail | _ => idtac end;
      first [ rewrite (Rmax_left x y) by lra
            | rewrite (Rmax_right x y) by lra
            | generalize (Rmax_l x y) (Rmax_r x y); generalize (Rmax x y); intros ? ? ? ]
  end.

Lemma optimal_between low high sale sample share p :
  low <= share <= high ->
  optimal_prices sale sample (share_of_stock sale low) p ->
  optimal_prices sale sample (share_of_stock sale high) p ->
  optimal_prices sale sample (share_of_stock sale share) p.
Proof.
  intros between [prices at_low] [_ at_high]. split; [assumption|]. intros q q_prices.
  exact (bound_between _ _ _ _ _ _ _ _ _ between (at_low q q_prices) (at_high q q_prices)).
Qed.

Ltac prices_are_best :=
  apply least_dual_bound;
  [refine (proj2 (for_each _ _) _); numbers; repeat apply conj; trivial; lra|];
  intros q signs; unfold are_prices in signs; rewrite for_each in signs;
  revert signs; numbers; intros signs; repeat innermost_max; lra.

Ltac prices_are_optimal low high root_low root_high :=
  apply (optimal_between low high);
  [numbers; bound_root root_low root_high; lra | prices_are_best | prices_are_best].

(** * The decisions *)

Lemma best_step score j before best :
  first_best score j = before ->
  score (S j) > score before /\ best = S j \/ ~ score (S j) > score before /\ best = before ->
  first_best score (S j) = best.
Proof.
  intros <- [[yes ->] | [no ->]]; simpl; [rewrite holds_true | rewrite holds_false]; trivial.
Qed.

Ltac compare_options :=
  lazymatch goal with
  | |- first_best _ O = _ => exact (eq_refl O)
  | _ => eapply best_step; [compare_options|];
         first [ left; split; [numbers; lra | reflexivity]
               | right; split; [numbers; lra | reflexivity] ]
  end.

Ltac find_choice :=
  match goal with
  | |- context [choice ?sale ?p ?t] =>
      let top := eval vm_compute in (k sale) in
      eassert (found : first_best (surplus sale p t) top = _) by compare_options;
      rewrite (found : choice sale p t = _); clear found
  end.

Lemma guard_step sale stock t j later answer :
  let fits := fold_right and True (map (fun i => g sale t j i <= stock i) (resources sale)) in
  fits /\ (t, j) :: guard sale (fun i => stock i - g sale t j i) later = answer \/
  ~ fits /\ guard sale stock later = answer ->
  guard sale stock ((t, j) :: later) = answer.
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

Definition without_refusals : list (nat * nat) -> list (nat * nat) :=
  filter (fun '(_, j) => 0 <? j).

Ltac decide_options :=
  cbn [flat_map];
  repeat match goal with
         | |- context [phase ?l ?order] =>
             let listed := eval vm_compute in (phase l order) in change (phase l order) with listed
         end;
  cbn [map app]; repeat find_choice;
  lazymatch goal with
  | |- without_refusals ?sold = _ => eassert (found : sold = _) by apply_guard; now rewrite found
  end.
