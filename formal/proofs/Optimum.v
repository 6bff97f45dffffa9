(** The offline program and its dual: the gap identity, and weak and strong duality. *)
From Coq Require Import FinFun.
From OLP.statements Require Export ShadowPrices.
From OLP.proofs Require Export Orders.
From OLP.proofs Require Import Duality.

Lemma gap_term sigma x : 0 <= x <= 1 -> 0 <= Rmax 0 sigma - sigma * x.
Proof. intros share. unfold Rmax. destruct Rle_dec; nra. Qed.

Lemma NoDup_tagged {A B} (l : list A) (k : list B) :
  NoDup l -> NoDup k -> NoDup (map inl l ++ map inr k).
Proof.
  intros l_distinct k_distinct. induction l_distinct as [|x l fresh _ IH]; simpl.
  - apply Injective_map_NoDup; [|assumption]. intros y y'. congruence.
  - constructor; [|assumption].
    intros [(y & same & again)%in_map_iff | (y & same & _)%in_map_iff]%in_app_or; congruence.
Qed.

Section Program.
Variables (sale : Sale) (sample : list nat) (stock : nat -> R).
Local Notation feasible := (feasible sale sample stock).
Local Notation value := (value sale sample).
Local Notation D := (dual_bound sale sample stock).
Local Notation optimum := (optimum sale sample stock).

(** Each bid pays the cost of its bundle, plus its surplus. *)
Lemma value_split p x :
  value x = sum (resources sale) (fun i => p i * use sale sample x i) +
            sum sample (fun t => surplus sale p t * x t).
Proof.
  unfold use. erewrite sum_ext by (intros; symmetry; apply sum_scale).
  rewrite sum_swap, <- sum_plus. apply sum_ext. intros t _.
  erewrite sum_ext by (intros; symmetry; apply Rmult_assoc).
  rewrite sum_scale_r. unfold surplus, cost. lra.
Qed.

Lemma gap_identity p x :
  D p - value x = sum (resources sale) (fun i => p i * (stock i - use sale sample x i)) +
                  sum sample (fun t => Rmax 0 (surplus sale p t) - surplus sale p t * x t).
Proof.
  erewrite sum_ext by (intros; apply Rmult_minus_distr_l).
  rewrite (value_split p), !sum_minus. unfold dual_bound. lra.
Qed.

(** No term of the gap is negative. *)
Lemma gap_terms p x : are_prices sale p -> feasible x ->
  (forall i, In i (resources sale) -> 0 <= p i * (stock i - use sale sample x i)) /\
  (forall t, In t sample -> 0 <= Rmax 0 (surplus sale p t) - surplus sale p t * x t).
Proof.
  intros prices [shares fits]. split.
  - intros i resource. specialize (prices i resource). specialize (fits i resource). nra.
  - intros t bid. now apply gap_term, shares.
Qed.

Theorem weak_duality p x : are_prices sale p -> feasible x -> value x <= D p.
Proof.
  intros prices allowed. pose proof (gap_identity p x) as gap.
  destruct (gap_terms p x prices allowed) as [unsold%sum_nonneg lost%sum_nonneg]. lra.
Qed.

Lemma zero_prices : are_prices sale (fun _ => 0).
Proof. intros i _. lra. Qed.

Lemma refusing_is_feasible : is_stock sale stock -> feasible (fun _ => 0).
Proof.
  intros stocked. split; [intros; lra|]. intros i resource. unfold use.
  rewrite sum_scale_r. specialize (stocked i resource). lra.
Qed.

Lemma optimum_is_lub x : feasible x ->
  is_lub (fun v => exists x, feasible x /\ v = value x) optimum.
Proof.
  intros allowed. apply supremum_is_lub; [|eauto].
  exists (D (fun _ => 0)). intros v (y & y_allowed & ->).
  now apply weak_duality, y_allowed; apply zero_prices.
Qed.

Lemma value_le_optimum x : feasible x -> value x <= optimum.
Proof. intros allowed. apply (optimum_is_lub x allowed). eauto. Qed.

Hypothesis stocked : is_stock sale stock.

Lemma optimum_at_most z : (forall x, feasible x -> value x <= z) -> optimum <= z.
Proof.
  intros bounded. apply (optimum_is_lub _ (refusing_is_feasible stocked)).
  intros v (x & allowed & ->). auto.
Qed.

Lemma optimum_le_dual p : are_prices sale p -> optimum <= D p.
Proof. intros prices. apply optimum_at_most. intros x. now apply weak_duality. Qed.

Lemma optimum_nonneg : 0 <= optimum.
Proof.
  eapply Rle_trans; [|apply value_le_optimum, refusing_is_feasible, stocked].
  unfold Sale.value. rewrite sum_scale_r. lra.
Qed.

(** In standard form, the program has a row for each resource, and a row x_t <= 1 for each bid. Take
    the dual values of the resources as prices. That of a bid's row is at least its surplus, so the
    dual bound is at most the dual's value, which is the optimum. *)
Lemma no_gap : NoDup sample -> exists x p, feasible x /\ are_prices sale p /\ D p <= value x.
Proof.
  intros distinct. set (rows := map inl (resources sale) ++ map inr sample).
  set (A row (t : nat) := match row with inl i => a sale t i | inr t' => indicator (t = t') end).
  set (limit (row : nat + nat) := match row with inl i => stock i | inr _ => 1 end).
  assert (resource_row : forall i, In i (resources sale) -> In (inl i) rows)
    by (unfold rows; auto using in_map with datatypes).
  assert (bid_row : forall t, In t sample -> In (inr t) rows)
    by (unfold rows; auto using in_map with datatypes).
  assert (standard : forall x, primal_feasible rows sample A limit x -> feasible x).
  { intros x [nonneg fits]. split; [|intros i resource; now apply (fits (inl i)), resource_row].
    intros t bid. split; [auto|]. rewrite <- (sum_single sample x t) by assumption.
    now apply (fits (inr t)), bid_row. }
  destruct (lp_strong_duality rows sample A limit (pi sale) (D (fun _ => 0)))
    as (x & y & allowed%standard & [y_nonneg covers] & equal).
  - now apply NoDup_tagged.
  - assumption.
  - exists (fun _ => 0). split; [intros; lra|]. intros row listed. rewrite sum_scale_r, Rmult_0_r.
    apply in_app_or in listed as [(i & <- & resource)%in_map_iff | (t & <- & _)%in_map_iff].
    + now apply Rge_le, stocked.
    + simpl. lra.
  - intros x allowed%standard. now apply weak_duality, allowed; apply zero_prices.
  - exists x, (fun i => y (inl i)). split; [assumption|].
    split; [intros i resource; now apply Rle_ge, y_nonneg, resource_row|].
    unfold Sale.value. rewrite equal. unfold rows. rewrite sum_app, !sum_map.
    apply Rplus_le_compat_l, sum_le. intros t bid. simpl. rewrite Rmult_1_r.
    apply Rmax_lub; [now apply y_nonneg, bid_row|].
    specialize (covers t bid). unfold rows in covers. rewrite sum_app, !sum_map in covers.
    simpl in covers.
    rewrite (sum_ext sample _ (fun t' => indicator (t' = t) * y (inr t'))) in covers.
    + rewrite sum_single in covers by assumption. unfold surplus, cost. lra.
    + intros t' _. rewrite (indicator_iff (t = t') (t' = t)) by (split; congruence). lra.
Qed.

End Program.

Theorem strong_duality : Strong_duality.
Proof.
  intros sale sample stock distinct stocked.
  destruct (no_gap sale sample stock stocked distinct) as (x & p & allowed & prices & closed).
  pose proof (value_le_optimum sale sample stock) as below.
  pose proof (optimum_le_dual sale sample stock stocked) as above.
  pose proof (below x allowed). pose proof (above p prices).
  exists x, p. split; [|split; [lra | split; [|lra]]].
  - split; [assumption|]. intros y y_allowed%below. lra.
  - split; [assumption|]. intros q q_prices%above. lra.
Qed.

Lemma share_is_stock sale share :
  is_stock sale (b sale) -> 0 <= share -> is_stock sale (share_of_stock sale share).
Proof.
  intros stocked nonneg i resource. specialize (stocked i resource). unfold share_of_stock. nra.
Qed.

(** Listing the bids in another order, or raising the stock, does not lower the optimum. *)
Lemma optimum_grows sale sample sample' stock stock' :
  is_stock sale stock -> Permutation sample sample' ->
  (forall i, In i (resources sale) -> stock i <= stock' i) ->
  optimum sale sample stock <= optimum sale sample' stock'.
Proof.
  intros stocked same more. apply optimum_at_most; [assumption|]. intros x [shares fits].
  unfold value at 1. rewrite (sum_perm _ _ _ same). apply value_le_optimum. split.
  - intros t. rewrite <- same. apply shares.
  - intros i resource. unfold use. rewrite <- (sum_perm _ _ _ same).
    apply Rle_trans with (stock i); [now apply fits | now apply more].
Qed.
