(** Online algorithms exist. A strategy can replay the past to learn what capacity is left, and so
    can apply the capacity guard to any rule on the past.
    Greedy is the rule that wants every bid. *)
From OLP.statements Require Import NotEmpty LowerBound.
From OLP.statements Require Export Online.
From OLP.proofs Require Import Orders.

(** * A seed from a finite list *)

Section FiniteSeeds.
Context {A : Type} (seeds : list A) (inhabited : seeds <> []).

Definition finite_randomness : Randomness.
Proof.
  refine {| Seed := A; integrable := fun _ => True; expectation := mean seeds |}.
  - intros c. now rewrite mean_const.
  - intros c f g _ _. now rewrite mean_plus, mean_scale.
  - intros f _ nonneg. now apply mean_nonneg.
Defined.

End FiniteSeeds.

Theorem finite_seeds : Finite_seeds.
Proof.
  intros A seeds strategy size B inhabited is_feasible.
  exists {| randomness := finite_randomness seeds inhabited; strategy_of := strategy |}.
  split; [split; [easy | exact is_feasible] | reflexivity].
Qed.

(** * Any rule on the past, with the capacity guard *)

Section Replay.
Variables (size : nat) (is_wanted : list Bid -> Bid -> bool).

Definition takes (stock : nat -> R) (earlier : list Bid) (bid : Bid) : bool :=
  is_wanted earlier bid && holds (forall i, In i (seq 0 size) -> snd bid i <= stock i).

(** The bids in [replayed] have been taken out of the stock, and those in [past] have not. *)
Fixpoint replay (stock : nat -> R) (replayed past : list Bid) (bid : Bid) : R :=
  match past with
  | [] => if takes stock replayed bid then 1 else 0
  | first :: later =>
      let stock' := if takes stock replayed first then fun i => stock i - snd first i else stock in
      replay stock' (replayed ++ [first]) later bid
  end.

End Replay.

Section Guarded.
Variables (sale : Sale) (is_wanted : list Bid -> Bid -> bool).

Let wanted replayed order t :=
  is_wanted (replayed ++ map (shown sale) (before t order)) (shown sale t).
Let decides stock replayed order t :=
  replay (m sale) is_wanted stock replayed (map (shown sale) (before t order)) (shown sale t).
Let takes_bid stock replayed t := takes (m sale) is_wanted stock replayed (shown sale t).
Let left_after stock replayed t :=
  if takes_bid stock replayed t then fun i => stock i - a sale t i else stock.

Lemma decides_first stock replayed t later :
  decides stock replayed (t :: later) t = if takes_bid stock replayed t then 1 else 0.
Proof. unfold decides. simpl. now rewrite Nat.eqb_refl. Qed.

Lemma decides_later stock replayed first later t : first <> t ->
  decides stock replayed (first :: later) t =
  decides (left_after stock replayed first) (replayed ++ [shown sale first]) later t.
Proof. intros different%Nat.eqb_neq. unfold decides. simpl. now rewrite different. Qed.

Lemma guard_first stock replayed first later : ~ In first later ->
  guard sale stock (filter (wanted replayed (first :: later)) (first :: later)) =
  (if takes_bid stock replayed first then [first] else []) ++
  guard sale (left_after stock replayed first)
    (filter (wanted (replayed ++ [shown sale first]) later) later).
Proof.
  intros fresh. cbn [filter].
  rewrite (filter_ext_in _ (wanted (replayed ++ [shown sale first]) later) later).
  - unfold left_after, takes_bid, takes, wanted at 1. simpl. rewrite Nat.eqb_refl, app_nil_r.
    destruct is_wanted; simpl; [now destruct holds | reflexivity].
  - intros t member. unfold wanted. simpl.
    destruct (Nat.eqb_spec first t); [congruence|]. now rewrite <- app_assoc.
Qed.

Lemma guard_keeps_some t l : forall stock, In t (guard sale stock l) -> In t l.
Proof. induction l as [|first later IH]; simpl; intros stock; [|destruct holds]; firstorder. Qed.

Lemma replay_is_guard order : NoDup order -> forall stock replayed t, In t order ->
  decides stock replayed order t =
  indicator (In t (guard sale stock (filter (wanted replayed order) order))).
Proof.
  induction 1 as [|first later fresh _ IH]; [contradiction|]. intros stock replayed t member.
  rewrite guard_first by assumption. destruct member as [<- | is_later].
  - rewrite decides_first. symmetry. destruct (takes_bid stock replayed first).
    + apply indicator_true. now left.
    + apply indicator_false. now intros [again _]%guard_keeps_some%filter_In.
  - rewrite decides_later, IH by congruence. apply indicator_iff.
    destruct (takes_bid stock replayed first); simpl; intuition congruence.
Qed.

Lemma replay_fits i order : In i (resources sale) -> NoDup order ->
  forall stock replayed, 0 <= stock i -> use sale order (decides stock replayed order) i <= stock i.
Proof.
  intros is_resource. induction 1 as [|first later fresh _ IH]; intros stock replayed some_left.
  - assumption.
  - specialize (IH (left_after stock replayed first) (replayed ++ [shown sale first])).
    unfold use in *. cbn [sum]. rewrite decides_first.
    erewrite sum_ext by (intros t member; now rewrite decides_later by congruence).
    unfold left_after in *. destruct (takes_bid stock replayed first) eqn:taken; [|lra].
    apply andb_prop in taken as [_ fits]. revert fits.
    destruct (holds_spec (forall i, In i (resources sale) -> snd (shown sale first) i <= stock i))
      as [fits | _]; [|discriminate].
    specialize (fits i is_resource). simpl in fits. lra.
Qed.

End Guarded.

Theorem guarded_rules : Guarded_rules.
Proof.
  intros is_wanted. exists (fun n m b => replay m (is_wanted n m b) b []).
  intros sale order stock_nonneg possible wanted.
  set (x := decision _ sale order).
  assert (is_guard : forall t, In t (bids sale) ->
    x t = indicator (In t (guard sale (b sale) (filter wanted order)))).
  { intros t is_bid. apply (replay_is_guard sale _ order (order_NoDup possible) (b sale) []).
    now rewrite (order_perm possible). }
  split; [split | assumption].
  - intros t is_bid. rewrite is_guard by assumption. apply indicator_range.
  - intros i is_resource. unfold use. rewrite <- (sum_order possible).
    apply (replay_fits sale _ i order is_resource (order_NoDup possible)), Rge_le, stock_nonneg.
Qed.

Theorem greedy_is_online : Greedy_is_online.
Proof.
  intros size B B_positive.
  destruct (guarded_rules (fun _ _ _ _ _ => true)) as [greedy is_guard].
  assert (stock_nonneg : forall sale, has_size sale size B -> forall i, b sale i >= 0).
  { intros sale (_ & capacity & _) i. rewrite capacity. lra. }
  destruct (finite_seeds unit [tt] (fun _ => greedy) size B) as (algorithm & online & earns).
  - discriminate.
  - intros _ sale order sized possible. apply is_guard; auto.
  - exists algorithm. split; [assumption|]. intros sale sized.
    rewrite earns, mean_const by discriminate. apply mean_ext. intros order possible.
    apply sum_ext. intros t is_bid.
    rewrite (proj2 (is_guard sale order (stock_nonneg sale sized) possible) t is_bid).
    do 4 f_equal. clear. induction order; simpl; congruence.
Qed.

(** Refusing every bid is feasible, and loses the fraction 1 of the optimum. *)
Lemma claim_1_applies : can_be_met Claim_1.
Proof.
  exists 1%nat, 1%nat, []. do 2 (split; [simpl; lra|]). split; [trivial|].
  exists (fun _ => 0). repeat split; try lra.
  - intros i _. unfold use. rewrite sum_zero by (intros; lra). simpl. lra.
  - exists 1. unfold value. rewrite sum_zero by (intros; lra). split; [lra | trivial].
Qed.

Theorem lower_bound_statements_apply :
  can_be_met Claim_1 /\ can_be_met Lemma_11 /\ can_be_met Theorem_2.
Proof.
  repeat apply conj.
  - exact claim_1_applies.
  - exists 2%nat, 1%nat. simpl. repeat split; lra.
  - destruct (greedy_is_online 2%nat 4) as (greedy & online & _); [lra|].
    exists 2%nat, 4, greedy. split; [simpl; lra|]. split; [lra|]. split; [assumption|].
    split; [trivial|]. exists 1%nat. simpl. repeat split. lra.
Qed.
