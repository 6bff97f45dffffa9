(** Drawing some of the members of a bag. Each fact comes from two: a draw is a random first member
    and then a draw from the others, and the first two members may be drawn in either order. *)
From OLP.proofs Require Export Orders.

#[export] Hint Resolve without_NoDup without_length : core.

Lemma in_without t u bag : In u (without t bag) <-> In u bag /\ u <> t.
Proof. split; [apply in_remove | intros []; now apply in_in_remove]. Qed.

Lemma without_incl t bag : incl (without t bag) bag.
Proof. now intros u [member _]%in_without. Qed.

Lemma without_pred t bag : NoDup bag -> In t bag -> length (without t bag) = pred (length bag).
Proof. intros distinct member. now rewrite <- (without_perm t bag distinct member) at 2. Qed.

Lemma in_draws k : forall bag drawn,
  In drawn (draws k bag) <-> NoDup drawn /\ incl drawn bag /\ length drawn = k.
Proof.
  induction k as [|k IH]; intros bag drawn; cbn [draws].
  - split.
    + intros [<- | []]. auto using NoDup_nil, incl_nil_l.
    + intros (_ & _ & ->%length_zero_iff_nil). now left.
  - rewrite in_flat_map. split.
    + intros (t & member & (rest & <- & (distinct & inside & <-)%IH)%in_map_iff). repeat split.
      * constructor; [|assumption]. now intros [_ again]%inside%in_without.
      * apply incl_cons; [assumption|]. now intros u other%inside%without_incl.
    + destruct drawn as [|t rest]; [easy|].
      intros ([fresh distinct]%NoDup_cons_iff & [member inside]%incl_cons_inv & [= size]).
      exists t. split; [assumption|]. apply in_map, IH. repeat split; trivial.
      intros u other. apply in_without. split; [auto | congruence].
Qed.

Lemma some_draws k bag : NoDup bag -> (k <= length bag)%nat -> draws k bag <> [].
Proof.
  intros distinct enough empty. apply (in_nil (a := firstn k bag)). rewrite <- empty.
  apply in_draws. repeat split; [now apply NoDup_firstn | | now apply firstn_length_le].
  intros t. apply in_firstn.
Qed.

Fixpoint ways_to_draw (k size : nat) : R :=
  match k with O => 1 | S k => size * ways_to_draw k (pred size) end.

Lemma count_draws k :
  forall bag, NoDup bag -> INR (length (draws k bag)) = ways_to_draw k (length bag).
Proof.
  induction k as [|k IH]; intros bag distinct; [reflexivity|].
  rewrite <- (Rmult_1_r (INR _)), <- sum_const. cbn [draws ways_to_draw].
  rewrite sum_flat_map, <- sum_const. apply sum_ext. intros t member.
  rewrite sum_map, sum_const, IH, without_pred by auto. lra.
Qed.

Lemma mean_no_draw bag f : mean (draws 0 bag) f = f [].
Proof. unfold mean. simpl. lra. Qed.

Lemma mean_next_draw k bag f : NoDup bag ->
  mean (draws (S k) bag) f =
  mean bag (fun t => mean (draws k (without t bag)) (fun rest => f (t :: rest))).
Proof.
  intros distinct. unfold mean, Rdiv. rewrite count_draws by assumption. cbn [draws ways_to_draw].
  rewrite sum_flat_map, Rinv_mult, (Rmult_comm (/ _)), <- Rmult_assoc, <- sum_scale_r. f_equal.
  apply sum_ext. intros t member. now rewrite sum_map, count_draws, without_pred by auto.
Qed.

Lemma mean_two_draws bag F : NoDup bag ->
  mean bag (fun t => mean (without t bag) (fun u => F t u)) =
  mean bag (fun u => mean (without u bag) (fun t => F t u)).
Proof.
  intros distinct.
  assert (all_pairs : forall F, mean bag (fun t => mean (without t bag) (fun u => F t u)) =
    (sum bag (fun t => sum bag (fun u => F t u)) - sum bag (fun t => F t t))
    / pred (length bag) / length bag).
  { intros F'. unfold mean, Rdiv. f_equal. rewrite <- sum_minus, <- sum_scale_r.
    apply sum_ext. intros t member. now rewrite sum_without, without_pred. }
  now rewrite all_pairs, (all_pairs (fun u t => F t u)), sum_swap.
Qed.

(** The start of a longer draw is a shorter one. *)
Lemma mean_shorter_draw r : forall k bag f, NoDup bag -> (r <= k <= length bag)%nat ->
  mean (draws k bag) (fun drawn => f (firstn r drawn)) = mean (draws r bag) f.
Proof.
  induction r as [|r IH]; intros k bag f distinct enough.
  - rewrite mean_no_draw. apply (mean_const _ (f [])), some_draws; tauto.
  - destruct k as [|k]; [lia|]. rewrite !mean_next_draw by assumption.
    apply mean_ext. intros t member. apply (IH k _ (fun rest => f (t :: rest))); [auto|].
    rewrite without_pred by assumption. lia.
Qed.

Lemma mean_first_bids n r f : (r <= n)%nat ->
  mean (orders n) (fun order => f (firstn r order)) = mean (draws r (seq 0 n)) f.
Proof. intros enough. apply mean_shorter_draw; [trivial | rewrite seq_length; lia]. Qed.

(** Setting a random member aside first makes no difference. *)
Lemma mean_set_aside r : forall bag f, NoDup bag -> (r < length bag)%nat ->
  mean bag (fun t => mean (draws r (without t bag)) f) = mean (draws r bag) f.
Proof.
  induction r as [|r IH]; intros bag f distinct enough.
  - apply (mean_const bag (mean [[]] f)). now destruct bag.
  - erewrite mean_ext by (intros; apply mean_next_draw; auto).
    rewrite mean_two_draws, mean_next_draw by assumption. apply mean_ext. intros u member.
    rewrite <- IH by (rewrite ?without_pred by assumption; auto; lia).
    apply mean_ext. intros t _. now rewrite remove_remove_comm.
Qed.

(** A sum over the members of a draw: each of its r + 1 places is as good as the first. *)
Lemma mean_over_members r : forall bag (g : list nat -> nat -> R), NoDup bag ->
  (forall S S' j, Permutation S S' -> g S j = g S' j) ->
  mean (draws (S r) bag) (fun drawn => sum drawn (g drawn)) =
  S r * mean bag (fun j => mean (draws r (without j bag)) (fun rest => g (j :: rest) j)).
Proof.
  induction r as [|r IH]; intros bag g distinct symmetric; rewrite mean_next_draw by assumption.
  { rewrite <- mean_scale. apply mean_ext. intros j _. rewrite !mean_no_draw. simpl. lra. }
  cbn [sum]. erewrite mean_ext by (intros; apply mean_plus).
  rewrite mean_plus, (S_INR (S r)), Rmult_plus_distr_r, Rmult_1_l, Rplus_comm. f_equal.
  erewrite mean_ext by (intros t _; apply (IH _ (fun rest => g (t :: rest))); auto).
  rewrite mean_scale, mean_two_draws by assumption. f_equal. apply mean_ext. intros j _.
  rewrite mean_next_draw by auto. apply mean_ext. intros t _.
  rewrite remove_remove_comm. apply mean_ext. intros rest _. apply symmetric, perm_swap.
Qed.

(** * An urn *)

Definition bit (y : R) : Prop := y = 0 \/ y = 1.

Lemma indicator_bit claim : bit (indicator claim).
Proof. unfold bit. destruct (indicator_cases claim); tauto. Qed.

(** How many marked balls are drawn depends only on how many there are, and how many in all. *)
Lemma urns_agree r : forall bag bag' mark mark' f, NoDup bag -> NoDup bag' ->
  (forall t, In t bag -> bit (mark t)) -> (forall t, In t bag' -> bit (mark' t)) ->
  length bag = length bag' -> sum bag mark = sum bag' mark' ->
  mean (draws r bag) (fun drawn => f (sum drawn mark)) =
  mean (draws r bag') (fun drawn => f (sum drawn mark')).
Proof.
  set (urn := fix urn r (balls : nat) marked (f : R -> R) :=
    match r with
    | O => f 0
    | S r => (marked * urn r (pred balls) (marked - 1) (fun z => f (1 + z)) +
              (balls - marked) * urn r (pred balls) (marked - 0) (fun z => f (0 + z))) / balls
    end).
  enough (by_counts : forall bag mark f, NoDup bag -> (forall t, In t bag -> bit (mark t)) ->
    mean (draws r bag) (fun drawn => f (sum drawn mark)) = urn r (length bag) (sum bag mark) f).
  { intros bag bag' mark mark' f ? ? ? ? size total. now rewrite !by_counts, size, total. }
  induction r as [|r IH]; intros bag mark f distinct bits; [apply mean_no_draw|].
  rewrite mean_next_draw by assumption.
  set (after y := urn r (pred (length bag)) (sum bag mark - y) (fun z => f (y + z))).
  transitivity (mean bag (fun t => after 0 + (after 1 - after 0) * mark t)).
  - apply mean_ext. intros t member. cbn [sum].
    rewrite (IH _ mark (fun z => f (mark t + z))), without_pred, sum_without; auto.
    + fold (after (mark t)). destruct (bits t member) as [-> | ->]; lra.
    + intros u other%without_incl. auto.
  - unfold mean. rewrite sum_plus, sum_const, sum_scale. simpl urn. unfold after. lra.
Qed.
