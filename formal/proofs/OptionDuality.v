(** The program with options and its dual: the gap identity, and weak and strong duality. *)
From OLP.proofs Require Export Optimum.
From OLP.proofs Require Import Duality.
From OLP.statements Require Export ManyOptions.

Lemma first_best_spec score top :
  (first_best score top <= top)%nat /\
  (forall j, (j <= top)%nat -> score j <= score (first_best score top)) /\
  (forall j, (j < first_best score top)%nat -> score j < score (first_best score top)).
Proof.
  induction top as [|top (within & largest & first)]; cbn [first_best].
  - repeat split; [lia | intros j ->%Nat.le_0_r; lra | lia].
  - destruct (holds_spec (score (S top) > score (first_best score top))); repeat split; auto.
    + intros j [earlier%largest | ->]%Nat.le_succ_r; lra.
    + intros j earlier%le_S_n%largest. lra.
    + intros j [earlier%largest | ->]%Nat.le_succ_r; lra.
Qed.

(** The choice is settled by comparisons. *)
Lemma first_best_alike score score' top :
  (forall l j, (l < j <= top)%nat -> score j > score l <-> score' j > score' l) ->
  first_best score top = first_best score' top.
Proof.
  induction top as [|top IH]; intros alike; [reflexivity|]. cbn [first_best].
  rewrite <- IH by (intros; apply alike; lia). pose proof (proj1 (first_best_spec score top)).
  now rewrite (holds_iff _ _ (alike (first_best score top) (S top) ltac:(lia))).
Qed.

Lemma in_options sale j : In j (options sale) <-> (j <= k sale)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma refusal_is_option sale : In O (options sale).
Proof. apply in_options. lia. Qed.

Lemma choice_is_option sale p t : In (choice sale p t) (options sale).
Proof. apply in_options, first_best_spec. Qed.
#[export] Hint Resolve refusal_is_option choice_is_option : core.

Lemma best_is_best sale p t j : In j (options sale) -> surplus sale p t j <= best_surplus sale p t.
Proof. intros option%in_options. now apply first_best_spec. Qed.

Lemma sum_one_option sale F j : In j (options sale) ->
  sum (options sale) (fun l => F l * indicator (l = j)) = F j.
Proof. intros option. erewrite sum_ext by (intros; apply Rmult_comm). now apply sum_single. Qed.

Lemma one_in_all sale j :
  In j (options sale) -> sum (options sale) (fun l => indicator (l = j)) = 1.
Proof.
  intros option. rewrite <- (sum_one_option sale (fun _ => 1) j option). apply sum_ext. intros; lra.
Qed.

Lemma rule_uses sale sample p i :
  use sale sample (rule sale p) i = sum sample (fun t => g sale t (choice sale p t) i).
Proof. apply sum_ext. intros t _. now apply (sum_one_option sale (fun j => g sale t j i)). Qed.

Lemma rule_earns sale sample p :
  value sale sample (rule sale p) = sum sample (fun t => f sale t (choice sale p t)).
Proof. apply sum_ext. intros t _. now apply sum_one_option. Qed.

Lemma NoDup_pairs {A B} (l : list A) (l' : list B) : NoDup l -> NoDup l' -> NoDup (list_prod l l').
Proof.
  intros distinct distinct'. induction distinct as [|x l fresh _ IH]; simpl; [constructor|].
  revert IH. generalize l' at 1 3. intros whole IH.
  induction distinct' as [|y l' fresh' _ IH']; simpl; [assumption|]. constructor; [|assumption].
  intros [(y' & same & again)%in_map_iff | [again _]%in_prod_iff]%in_app_or; congruence.
Qed.

Section Program.
Variables (sale : Sale_with_options) (sample : list nat) (stock : nat -> R).
Local Notation feasible := (feasible sale sample stock).
Local Notation value := (value sale sample).
Local Notation D := (dual_bound sale sample stock).
Local Notation optimum := (optimum sale sample stock).

(** Each option pays the cost of its bundle, plus its surplus. *)
Lemma value_split p x :
  value x = sum (resources sale) (fun i => p i * use sale sample x i) +
            sum sample (fun t => sum (options sale) (fun j => surplus sale p t j * x t j)).
Proof.
  unfold use. erewrite sum_ext by (intros; symmetry; apply sum_scale).
  rewrite sum_swap, <- sum_plus. apply sum_ext. intros t _.
  erewrite (sum_ext (resources sale)) by (intros; symmetry; apply sum_scale).
  rewrite sum_swap, <- sum_plus. apply sum_ext. intros j _.
  erewrite sum_ext by (intros; symmetry; apply Rmult_assoc).
  rewrite sum_scale_r. unfold surplus, cost. lra.
Qed.

(** What x gives up on arrival t, by taking less than the best surplus. *)
Definition forgone (p : nat -> R) (x : nat -> nat -> R) (t j : nat) : R :=
  (best_surplus sale p t - surplus sale p t j) * x t j.

Lemma gap_identity p x : feasible x ->
  D p - value x = sum (resources sale) (fun i => p i * (stock i - use sale sample x i)) +
                  sum sample (fun t => sum (options sale) (forgone p x t)).
Proof.
  intros (_ & whole & _). erewrite sum_ext by (intros; apply Rmult_minus_distr_l).
  rewrite (sum_ext sample _ (fun t => best_surplus sale p t -
             sum (options sale) (fun j => surplus sale p t j * x t j))).
  - rewrite (value_split p), sum_minus, (sum_minus sample (best_surplus sale p)).
    unfold dual_bound. lra.
  - intros t arrival. rewrite <- (Rmult_1_r (best_surplus _ _ _)), <- (whole t arrival).
    rewrite <- sum_scale, <- sum_minus. apply sum_ext. intros j _. unfold forgone. lra.
Qed.

Lemma gap_terms p x : are_prices sale p -> feasible x ->
  (forall i, In i (resources sale) -> 0 <= p i * (stock i - use sale sample x i)) /\
  (forall t, In t sample -> forall j, In j (options sale) -> 0 <= forgone p x t j).
Proof.
  intros prices (nonneg & _ & fits). split.
  - intros i resource. specialize (prices i resource). specialize (fits i resource). nra.
  - intros t arrival j option. apply Rmult_le_pos; [|auto].
    pose proof (best_is_best sale p t j option). lra.
Qed.

Theorem weak_duality p x : are_prices sale p -> feasible x -> value x <= D p.
Proof.
  intros prices allowed. pose proof (gap_identity p x allowed) as gap.
  destruct (gap_terms p x prices allowed) as [unsold%sum_nonneg lost].
  pose proof (sum_nonneg _ _ (fun t arrival => sum_nonneg _ _ (lost t arrival))). lra.
Qed.

Lemma optimum_is_lub x : feasible x ->
  is_lub (fun v => exists x, feasible x /\ v = value x) optimum.
Proof.
  intros allowed. apply supremum_is_lub; [|eauto]. exists (D (fun _ => 0)).
  intros v (y & y_allowed & ->). apply weak_duality; [intros i _; lra | assumption].
Qed.

Lemma value_le_optimum x : feasible x -> value x <= optimum.
Proof. intros allowed. apply (optimum_is_lub x allowed). eauto. Qed.

Variable top : nat -> R.
Hypotheses (ranges : in_range_up_to sale top) (stocked : is_stock sale stock).

Lemma refusing :
  feasible (fun _ j => indicator (j = O)) /\ value (fun _ j => indicator (j = O)) = 0.
Proof.
  repeat split.
  - intros; apply indicator_range.
  - intros; now apply one_in_all.
  - intros i resource. unfold use. rewrite sum_zero; [now apply Rge_le, stocked|].
    intros t _. rewrite (sum_one_option sale (fun j => g sale t j i)) by trivial. apply ranges.
  - apply sum_zero. intros t _. rewrite (sum_one_option sale (f sale t)) by trivial. apply ranges.
Qed.

Lemma optimum_at_most z : (forall x, feasible x -> value x <= z) -> optimum <= z.
Proof.
  intros bounded. apply (optimum_is_lub _ (proj1 refusing)). intros v (x & allowed & ->). auto.
Qed.

Lemma optimum_le_dual p : are_prices sale p -> optimum <= D p.
Proof. intros prices. apply optimum_at_most. intros x. now apply weak_duality. Qed.

Lemma optimum_nonneg : 0 <= optimum.
Proof. rewrite <- (proj2 refusing). apply value_le_optimum, refusing. Qed.

Hypotheses (distinct : NoDup sample) (real : incl sample (arrivals sale)).

Definition only_choices (x : nat -> nat -> R) : Prop :=
  forall t j, In t sample -> In j (options sale) -> ~ is_choice sale t j -> x t j = 0.

(** Drop the options that pay nothing, and refuse whatever is left of each arrival. *)
Lemma refuse_the_rest y :
  (forall t j, In t sample -> In j (options sale) -> 0 <= y t j) ->
  (forall t, In t sample -> sum (options sale) (y t) <= 1) ->
  (forall i, In i (resources sale) -> use sale sample y i <= stock i) ->
  exists x, feasible x /\ only_choices x /\ value x = value y.
Proof.
  intros nonneg at_most_one fits. destruct ranges as (free & rewards & demands).
  set (paid t j := indicator (f sale t j > 0) * y t j).
  set (x t j := paid t j + (1 - sum (options sale) (paid t)) * indicator (j = O)).
  assert (part : forall t j, In t sample -> In j (options sale) -> 0 <= paid t j <= y t j).
  { intros t j arrival option. pose proof (indicator_range (f sale t j > 0)).
    specialize (nonneg t j arrival option). unfold paid. nra. }
  assert (ignores_refusal : forall t F, F O = 0 ->
    sum (options sale) (fun j => F j * x t j) = sum (options sale) (fun j => F j * paid t j)).
  { intros t F nothing. apply sum_ext. intros j _. unfold x.
    destruct (indicator_cases (j = O)) as [[-> _] | [_ ->]]; [rewrite nothing|]; lra. }
  exists x. repeat split.
  - intros t j arrival option. pose proof (part t j arrival option).
    specialize (at_most_one t arrival).
    assert (sum (options sale) (paid t) <= sum (options sale) (y t))
      by (apply sum_le; intros; now apply part).
    pose proof (indicator_range (j = O)). unfold x. nra.
  - intros t _. unfold x. rewrite (sum_plus _ (paid t)), sum_scale, one_in_all by trivial. lra.
  - intros i resource. eapply Rle_trans; [|now apply fits]. apply sum_le. intros t arrival.
    rewrite (ignores_refusal t (fun j => g sale t j i)) by apply free. apply sum_le.
    intros j option.
    apply Rmult_le_compat_l; [apply demands; auto | now apply part].
  - intros t j _ _ [not_refusal unpaid]%not_or_and. unfold x, paid at 1.
    rewrite !indicator_false by assumption. lra.
  - apply sum_ext. intros t arrival%real. rewrite (ignores_refusal t (f sale t)) by apply free.
    apply sum_ext. intros j option. unfold paid.
    destruct (rewards t j arrival option) as [positive | ->]; [rewrite indicator_true|]; lra.
Qed.

(** In standard form, the program has a row for each resource and a row for each arrival. Take the
    dual values of the resources as prices. That of an arrival's row is at least its best surplus,
    so the dual bound is at most the dual's value, which is the optimum. *)
Theorem no_gap :
  exists x p, feasible x /\ only_choices x /\ are_prices sale p /\ D p <= value x.
Proof.
  set (rows := map inl (resources sale) ++ map inr sample).
  set (vars := list_prod sample (options sale)).
  set (A row (v : nat * nat) :=
         match row with inl i => g sale (fst v) (snd v) i | inr t => indicator (fst v = t) end).
  set (limit (row : nat + nat) := match row with inl i => stock i | inr _ => 1 end).
  set (reward (v : nat * nat) := f sale (fst v) (snd v)).
  assert (resource_row : forall i, In i (resources sale) -> In (inl i) rows)
    by (unfold rows; auto using in_map with datatypes).
  assert (arrival_row : forall t, In t sample -> In (inr t) rows)
    by (unfold rows; auto using in_map with datatypes).
  assert (standard : forall y, primal_feasible rows vars A limit y ->
            exists x, feasible x /\ only_choices x /\ value x = sum vars (fun v => reward v * y v)).
  { intros y [nonneg fits]. unfold vars in *. rewrite sum_prod.
    apply (refuse_the_rest (fun t j => y (t, j))).
    - intros t j arrival option. now apply nonneg, in_prod.
    - intros t arrival. specialize (fits _ (arrival_row t arrival)).
      rewrite sum_prod in fits. cbn [A limit fst] in fits.
      erewrite sum_ext in fits by (intros; apply sum_scale). now rewrite sum_single in fits.
    - intros i resource%resource_row%fits. now rewrite sum_prod in resource. }
  destruct (lp_strong_duality rows vars A limit reward optimum)
    as (y & dual & (x & allowed & tidy & same)%standard & [dual_nonneg covers] & equal).
  - now apply NoDup_tagged.
  - now apply NoDup_pairs.
  - exists (fun _ => 0). split; [intros; lra|]. intros row listed. rewrite sum_scale_r, Rmult_0_r.
    apply in_app_or in listed as [(i & <- & resource)%in_map_iff | (t & <- & _)%in_map_iff].
    + now apply Rge_le, stocked.
    + simpl. lra.
  - intros y (x & allowed & _ & <-)%standard. now apply value_le_optimum.
  - exists x, (fun i => dual (inl i)). do 2 (split; [assumption|]).
    split; [intros i resource; now apply Rle_ge, dual_nonneg, resource_row|].
    rewrite same, equal. unfold rows. rewrite sum_app, !sum_map.
    apply Rplus_le_compat_l, sum_le. intros t arrival. unfold best_surplus.
    pose proof (choice_is_option sale (fun i => dual (inl i)) t) as option.
    specialize (covers _ (in_prod _ _ _ _ arrival option)).
    unfold rows, reward in covers. rewrite sum_app, !sum_map in covers. cbn [A fst snd] in covers.
    rewrite (sum_ext sample _ (fun u => indicator (u = t) * dual (inr u))) in covers.
    + rewrite sum_single in covers by assumption. unfold surplus, cost, limit. lra.
    + intros u _. rewrite (indicator_iff (t = u) (u = t)) by (split; congruence). lra.
Qed.

Corollary strong_duality : exists x p,
  optimal_solution sale sample stock x /\ only_choices x /\
  optimal_prices sale sample stock p /\ D p = optimum.
Proof.
  destruct no_gap as (x & p & allowed & tidy & prices & closed).
  pose proof (value_le_optimum x allowed). pose proof (optimum_le_dual p prices).
  exists x, p. split; [|split; [assumption | split; [|lra]]]; (split; [assumption|]).
  - intros y y_allowed%value_le_optimum. lra.
  - intros q q_prices%optimum_le_dual. lra.
Qed.

End Program.

Lemma share_is_stock sale share :
  is_stock sale (b sale) -> 0 <= share -> is_stock sale (share_of_stock sale share).
Proof.
  intros stocked nonneg i resource. specialize (stocked i resource). unfold share_of_stock. nra.
Qed.

(** * The past is worth only its share *)

Section FairShare.
Context {sale : Sale_with_options} {top : nat -> R}.
Hypotheses (ranges : in_range_up_to sale top) (stocked : is_stock sale (b sale)).

Lemma stock_so_far (j : nat) : is_stock sale (share_of_stock sale (j / n sale)).
Proof. apply share_is_stock, div_nonneg; auto using pos_INR. Qed.

Lemma fair_share j : (j <= n sale)%nat ->
  mean (orders (n sale)) (OPT_so_far sale j) <= j / n sale * OPT sale.
Proof.
  intros enough.
  destruct (strong_duality sale _ _ top ranges stocked (seq_NoDup _ _) (incl_refl _))
    as (_ & p & _ & _ & [prices _] & closed).
  eapply Rle_trans.
  { apply mean_le. intros order _.
    exact (optimum_le_dual _ _ _ _ ranges (stock_so_far j) p prices). }
  unfold OPT. rewrite <- closed. unfold dual_bound.
  rewrite mean_plus, mean_const, mean_sample, Rmult_plus_distr_l by trivial.
  apply Rplus_le_compat_r. rewrite <- sum_scale. apply sum_le. intros i _. unfold share_of_stock.
  lra.
Qed.

Lemma OPT_at_the_end order : 1 <= n sale -> In order (orders (n sale)) ->
  OPT_so_far sale (n sale) order = OPT sale.
Proof.
  intros some possible. unfold OPT_so_far, OPT.
  rewrite firstn_all2 by now rewrite (order_length possible).
  assert (reordered : forall sample sample' stock stock', Permutation sample sample' ->
            is_stock sale stock -> (forall i, stock i = stock' i) ->
            optimum sale sample stock <= optimum sale sample' stock').
  { intros sample sample' stock stock' same is_stock equal.
    apply (optimum_at_most _ _ _ top); trivial. intros x (nonneg & whole & fits).
    unfold value at 1. rewrite (sum_perm _ _ _ same). apply value_le_optimum. repeat split.
    - intros t j. rewrite <- same. apply nonneg.
    - intros t. rewrite <- same. apply whole.
    - intros i. unfold use. rewrite <- (sum_perm _ _ _ same), <- equal. apply fits. }
  apply Rle_antisym; apply reordered; auto using stock_so_far;
    (now rewrite (order_perm possible)) || (intros i; unfold share_of_stock; field; lra).
Qed.

End FairShare.

Theorem strong_duality_with_options : Strong_duality_with_options.
Proof.
  intros sale top ranges stocked.
  destruct (strong_duality sale _ _ top ranges stocked (seq_NoDup _ _) (incl_refl _))
    as (x & p & best & _ & optimal & closed).
  exists x, p. split; [assumption|]. split; [|now split].
  symmetry. apply supremum_attained.
  - exists x. split; [apply best | reflexivity].
  - intros v (y & allowed & ->). now apply best.
Qed.
