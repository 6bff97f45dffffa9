(** Random orders. The list [orders n] has each order once, so a mean over it does not change
    when two places are exchanged. Everything about sampling comes from that symmetry. *)
From Coq Require Import FunctionalExtensionality FinFun.
From OLP.proofs Require Export Events.

(** * The list has each order once *)

Section Bag.
Local Hint Resolve without_NoDup without_length : core.

Lemma draws_length k : forall bag, NoDup bag -> length bag = k -> length (draws k bag) = fact k.
Proof.
  induction k as [|k IH]; intros bag distinct size; [reflexivity|].
  apply INR_eq. rewrite <- (Rmult_1_r (INR _)), <- sum_const. cbn [draws].
  rewrite sum_flat_map, (sum_ext _ _ (fun _ => fact k)).
  - now rewrite sum_const, size, <- mult_INR.
  - intros t member. rewrite sum_map, sum_const, IH by auto. lra.
Qed.

Lemma draws_spec k : forall bag order, NoDup bag -> length bag = k ->
  In order (draws k bag) <-> Permutation order bag.
Proof.
  induction k as [|k IH]; intros bag order distinct size.
  - destruct bag; [|discriminate]. simpl. split.
    + now intros [<- | []].
    + intros empty%Permutation_sym%Permutation_nil. now left.
  - cbn [draws]. rewrite in_flat_map. split.
    + intros (t & member & (rest & <- & drawn)%in_map_iff).
      apply IH in drawn; auto. rewrite drawn. now apply without_perm.
    + intros same. destruct order as [|t rest].
      { apply Permutation_length in same. simpl in same. lia. }
      assert (member : In t bag) by (rewrite <- same; now left).
      exists t. split; [assumption|]. apply in_map, IH; auto.
      apply Permutation_cons_inv with t. now rewrite without_perm.
Qed.

(** Two draws differ in their first member, or else in the rest. *)
Lemma draws_NoDup k : forall bag, NoDup bag -> NoDup (draws k bag).
Proof.
  induction k as [|k IH]; intros bag distinct; cbn [draws]; [repeat constructor; auto|].
  assert (rests : forall t, NoDup (draws k (without t bag))) by auto.
  revert rests. generalize bag at 1 2. intros whole rests.
  induction distinct as [|t bag fresh _ others]; simpl; [constructor|].
  induction (rests t) as [|rest more new _ others']; simpl; [assumption|].
  constructor; [|assumption]. rewrite in_app_iff, in_flat_map.
  intros [(rest' & same & again)%in_map_iff | (t' & again & (rest' & same & _)%in_map_iff)];
    congruence.
Qed.

Lemma draws_inhabited k bag : NoDup bag -> length bag = k -> draws k bag <> [].
Proof.
  intros distinct size empty. apply (fact_neq_0 k). now rewrite <- (draws_length k bag), empty.
Qed.

(** A random order is a random first bid, and then a random order of the others. *)
Lemma mean_first_draw k bag f : NoDup bag -> length bag = S k ->
  mean (draws (S k) bag) f =
  mean bag (fun t => mean (draws k (without t bag)) (fun rest => f (t :: rest))).
Proof.
  intros distinct size. unfold mean. rewrite draws_length by assumption. cbn [draws].
  rewrite sum_flat_map. symmetry.
  rewrite (sum_ext _ _ (fun t => sum (map (cons t) (draws k (without t bag))) f * / fact k)).
  - rewrite sum_scale_r, size, fact_simpl, mult_INR. field.
    split; [apply INR_fact_neq_0 | now apply not_0_INR].
  - intros t member. now rewrite sum_map, draws_length by auto.
Qed.

(** A mean does not change if every order is rearranged, in a way that can be undone. *)
Lemma mean_rearranged k bag (change undo : list nat -> list nat) f :
  NoDup bag -> length bag = k ->
  (forall order, Permutation order bag ->
     Permutation (change order) order /\ undo (change order) = order) ->
  mean (draws k bag) (fun order => f (change order)) = mean (draws k bag) f.
Proof.
  intros distinct size rearranges. rewrite <- mean_map.
  apply mean_perm, NoDup_Permutation_bis.
  - apply (NoDup_map_inv undo). rewrite map_map, (map_ext_in _ (fun order => order)), map_id.
    + now apply draws_NoDup.
    + intros order drawn%draws_spec; auto. now apply rearranges.
  - now rewrite map_length.
  - intros changed (order & <- & drawn%draws_spec)%in_map_iff; auto.
    apply draws_spec; auto. transitivity order; [now apply rearranges | assumption].
Qed.

End Bag.

Lemma orders_spec n order : In order (orders n) <-> Permutation order (seq 0 n).
Proof. apply draws_spec; [apply seq_NoDup | apply seq_length]. Qed.

Theorem all_orders : All_orders.
Proof.
  intros n. split; [|split].
  - apply draws_NoDup, seq_NoDup.
  - apply draws_length; [apply seq_NoDup | apply seq_length].
  - apply orders_spec.
Qed.

Lemma orders_inhabited n : orders n <> [].
Proof. apply draws_inhabited; [apply seq_NoDup | apply seq_length]. Qed.
#[export] Hint Resolve orders_inhabited seq_NoDup : core.

Section OneOrder.
Context {n : nat} {order : list nat} (possible : In order (orders n)).

Lemma order_perm : Permutation order (seq 0 n).
Proof. now apply orders_spec. Qed.

Lemma order_length : length order = n.
Proof. now rewrite order_perm, seq_length. Qed.

Lemma order_NoDup : NoDup order.
Proof. now rewrite order_perm. Qed.

Lemma order_incl : incl order (seq 0 n).
Proof. intros t. now rewrite order_perm. Qed.

Lemma sample_incl l : incl (firstn l order) (seq 0 n).
Proof. intros t member%in_firstn. now apply order_incl. Qed.

Lemma sample_NoDup l : NoDup (firstn l order).
Proof. apply NoDup_firstn, order_NoDup. Qed.

Lemma sum_order f : sum order f = sum (seq 0 n) f.
Proof. apply sum_perm, order_perm. Qed.

End OneOrder.

(** * Exchanging two places *)

(** The bid that arrives in place k. *)
Definition arrival (order : list nat) (k : nat) : nat := nth k order O.

Lemma map_arrival order : map (arrival order) (seq 0 (length order)) = order.
Proof.
  induction order as [|t order IH]; [reflexivity|].
  simpl. f_equal. now rewrite <- seq_shift, map_map.
Qed.

Lemma sum_firstn_places l : forall order f, (l <= length order)%nat ->
  sum (firstn l order) f = sum (seq 0 l) (fun k => f (arrival order k)).
Proof.
  induction l as [|l IH]; intros [|t order] f enough; simpl in *; try reflexivity; [lia|].
  rewrite <- seq_shift, sum_map, IH by lia. reflexivity.
Qed.

Lemma arrival_skipn l : forall order k, arrival (skipn l order) k = arrival order (l + k).
Proof.
  unfold arrival. induction l as [|l IH]; intros order k; [reflexivity|].
  destruct order as [|t order]; [now destruct k | apply IH].
Qed.

Definition exchange (i j k : nat) : nat := if k =? i then j else if k =? j then i else k.

Lemma exchange_left i j : exchange i j i = j.
Proof. unfold exchange. now rewrite Nat.eqb_refl. Qed.

Lemma exchange_right i j : exchange i j j = i.
Proof. unfold exchange. rewrite Nat.eqb_refl. now destruct (Nat.eqb_spec j i). Qed.

Lemma exchange_other i j k : k <> i -> k <> j -> exchange i j k = k.
Proof. unfold exchange. now destruct (Nat.eqb_spec k i), (Nat.eqb_spec k j). Qed.

Lemma exchange_twice i j k : exchange i j (exchange i j k) = k.
Proof.
  destruct (Nat.eq_dec k i) as [-> | not_i]; [now rewrite exchange_left, exchange_right|].
  destruct (Nat.eq_dec k j) as [-> | not_j]; [now rewrite exchange_right, exchange_left|].
  now rewrite !(exchange_other i j k).
Qed.

Section Exchange.
Variables (n i j : nat).
Hypotheses (i_place : (i < n)%nat) (j_place : (j < n)%nat).

Lemma exchange_perm : Permutation (map (exchange i j) (seq 0 n)) (seq 0 n).
Proof.
  apply NoDup_Permutation_bis; [| now rewrite map_length |].
  - apply Injective_map_NoDup; [|apply seq_NoDup].
    intros k k' same. now rewrite <- (exchange_twice i j k), same, exchange_twice.
  - intros k' (k & <- & place%in_seq)%in_map_iff. apply in_seq. unfold exchange.
    destruct (k =? i), (k =? j); lia.
Qed.

Let exchanged order := map (fun k => arrival order (exchange i j k)) (seq 0 n).

Lemma arrival_exchanged order : length order = n ->
  arrival (exchanged order) = fun k => arrival order (exchange i j k).
Proof.
  intros size. extensionality k. unfold exchanged, arrival at 1.
  set (moved := fun k => arrival order (exchange i j k)).
  destruct (Nat.lt_ge_cases k n) as [place | beyond].
  - rewrite (nth_indep _ O (moved O)) by now rewrite map_length, seq_length.
    now rewrite map_nth, seq_nth.
  - rewrite exchange_other by lia. unfold arrival.
    rewrite !nth_overflow; rewrite ?map_length, ?seq_length; lia.
Qed.

Theorem mean_exchange (F : (nat -> nat) -> R) :
  mean (orders n) (fun order => F (fun k => arrival order (exchange i j k))) =
  mean (orders n) (fun order => F (arrival order)).
Proof.
  transitivity (mean (orders n) (fun order => F (arrival (exchanged order)))).
  { apply mean_ext. intros order possible.
    now rewrite arrival_exchanged by apply (order_length possible). }
  apply (mean_rearranged n _ exchanged exchanged (fun order => F (arrival order)));
    [apply seq_NoDup | apply seq_length |].
  intros order size%Permutation_length. rewrite seq_length in size. split.
  - unfold exchanged. now rewrite <- map_map, exchange_perm, <- size, map_arrival.
  - unfold exchanged at 1. rewrite arrival_exchanged by assumption.
    rewrite (map_ext _ (arrival order)) by (intros; now rewrite exchange_twice).
    rewrite <- size. apply map_arrival.
Qed.

End Exchange.

(** * A sample is fair *)

(** The places of any order hold each bid once. *)
Lemma mean_places n order f : In order (orders n) ->
  mean (seq 0 n) (fun k => f (arrival order k)) = mean (seq 0 n) f.
Proof.
  intros possible. rewrite <- mean_map. apply mean_perm.
  rewrite <- (order_length possible) at 1. rewrite map_arrival. apply (order_perm possible).
Qed.

(** By symmetry all places have the same mean, which must then be the mean of the bids. *)
Lemma mean_arrival n k f : (k < n)%nat ->
  mean (orders n) (fun order => f (arrival order k)) = mean (seq 0 n) f.
Proof.
  intros place.
  transitivity (mean (seq 0 n) (fun j => mean (orders n) (fun order => f (arrival order j)))).
  - rewrite <- (mean_const (seq 0 n) (mean _ _)) at 1 by (apply seq_inhabited; lia).
    apply mean_ext. intros j other%in_seq.
    rewrite <- (mean_exchange n k j place ltac:(lia) (fun bid => f (bid k))).
    now rewrite exchange_left.
  - rewrite mean_swap, (mean_ext _ _ (fun _ => mean (seq 0 n) f)); [now apply mean_const|].
    intros order. apply mean_places.
Qed.

Theorem mean_sample n l f : (l <= n)%nat ->
  mean (orders n) (fun order => sum (firstn l order) f) = l / n * sum (seq 0 n) f.
Proof.
  intros enough.
  rewrite (mean_ext _ _ (fun order => sum (seq 0 l) (fun k => f (arrival order k)))).
  - rewrite mean_sum, (sum_ext _ _ (fun _ => mean (seq 0 n) f)).
    + unfold mean. rewrite sum_const, !seq_length. lra.
    + intros k place%in_seq. apply mean_arrival. lia.
  - intros order possible. apply sum_firstn_places. now rewrite (order_length possible).
Qed.
