(** The hypotheses of the guarantee's statements can be met. Four bids offer 1, 2, 3 and 4 for a
    ticket each, and there are two tickets, as in the chapter. *)
From OLP.proofs Require Export Examples SampleWorth.

(** Solve each set with its bids in increasing order, so that their arrival order cannot matter. *)
Theorem solutions_exist : Solutions_exist.
Proof.
  intros sale stocked. set (sorted S := filter (fun t => holds (In t S)) (bids sale)).
  set (stock (S : list nat) := share_of_stock sale (length S / n sale)).
  set (sets := flat_map (fun t => draws t (bids sale)) (seq 0 (S (n sale)))).
  destruct (finite_choice sets (fun S => optimal_solution sale S (stock S))) as [solver solves].
  { intros S (t & _ & (distinct & _)%in_draws)%in_flat_map.
    destruct (strong_duality sale S (stock S)) as (x & _ & best & _); eauto.
    now apply stock_so_far. }
  exists (fun S => solver (sorted S)). intros S [distinct real_bids]. split.
  - assert (same : Permutation (sorted S) S).
    { apply NoDup_Permutation; [now apply NoDup_filter | assumption |].
      intros t. unfold sorted. rewrite (in_filter (fun t => In t S)). intuition. }
    assert (alike : forall y, feasible sale (sorted S) (stock (sorted S)) y <->
                              feasible sale S (stock S) y).
    { intros y. unfold feasible, stock, use. setoid_rewrite (sum_perm _ _ _ same).
      now setoid_rewrite same. }
    destruct (solves (sorted S)) as [allowed%alike best].
    + apply in_flat_map. exists (length S). rewrite in_seq, in_draws.
      pose proof (NoDup_incl_length distinct real_bids) as size. rewrite seq_length in size.
      repeat split; [lia | lia | now rewrite same | apply incl_filter | now rewrite same].
    + split; [assumption|]. intros y no_better%alike%best. unfold value in *.
      now rewrite <- !(sum_perm _ _ _ same).
  - intros S' t same _. f_equal. apply filter_ext. intros u. apply holds_iff. now rewrite same.
Qed.

Lemma four_bids : exists x,
  every_stock_is (tickets 4) 2 /\ needs_at_most (tickets 4) 1 /\ solves_for_rounding (tickets 4) x.
Proof.
  assert (stocks : every_stock_is (tickets 4) 2) by (split; intros; simpl; lra).
  destruct (solutions_exist _ (stocks_are_stock _ _ stocks)) as [x solves].
  exists x. split; [assumption|]. split; [|assumption].
  intros t _. unfold needs. simpl. destruct holds; simpl; lra.
Qed.

(** Both cases of the exact shares at once: two bids offer 1, and there are two tickets. *)
Lemma exact_shares_applies : can_be_met Exact_shares.
Proof.
  set (sale := {| n := 2; m := 1; pi := fun _ => 1; a := fun _ _ => 1; b := fun _ => 2 |}).
  destruct (solutions_exist sale) as [x solves]; [intros i _; simpl; lra|].
  exists sale, 2%nat, x. split; [reflexivity|]. split; [intros; simpl; lra|].
  split; [split; intros; simpl; lra|]. split; [assumption|]. split.
  - now exists 1.
  - exists 0. simpl. rewrite indicator_true by reflexivity. repeat split; auto; lra.
Qed.

Theorem guarantee_statements_apply :
  can_be_met Coin_tossing_lemma /\ can_be_met Whole_bids_lemma /\ can_be_met Sample_lemma /\
  can_be_met Guarantee /\ can_be_met Square_root_law /\ can_be_met Exact_shares.
Proof.
  destruct four_bids as (x & stocks & few & solves). pose proof (tickets_in_range 4) as ranges.
  repeat apply conj.
  - exists (tickets 4), 2%nat, x, (seq 0 4), O, exp. do 3 (split; [assumption|]).
    repeat split; auto using incl_refl, exp_le; [now left | left; exact exp_convex].
  - exists 4%nat, 2%nat, 3%nat, O, (fun _ => 1 / 2), 1. repeat split; simpl; auto; lra.
  - exists (tickets 4), 2%nat, 1%nat, 3%nat. do 3 (split; [assumption|]). simpl. lra.
  - exists (tickets 4), 2%nat, 1%nat, x. split; [assumption|]. split; [simpl; lra|].
    do 3 (split; [assumption|]). split; [trivial|]. split; [now exists O|].
    split; [now right | trivial].
  - exists 4%nat, 2%nat, 1%nat. simpl. repeat split; lra.
  - exact exact_shares_applies.
Qed.
