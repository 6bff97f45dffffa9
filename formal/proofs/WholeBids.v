(** The whole-bids lemma. Fill w up to the sum B. Then shift weight between two entries until one
    is whole: by convexity one of the two directions does no harm. In the end w has B ones. *)
From OLP.proofs Require Export CoinTossing.

Definition raise (w : nat -> R) (j : nat) (amount : R) : nat -> R :=
  fun t => w t + indicator (t = j) * amount.

Lemma raise_here w j amount : raise w j amount j = w j + amount.
Proof. unfold raise. rewrite indicator_true by reflexivity. lra. Qed.

Lemma raise_elsewhere w j amount t : t <> j -> raise w j amount t = w t.
Proof. intros other. unfold raise. rewrite indicator_false by assumption. lra. Qed.

Lemma sum_raise l w j amount : NoDup l -> In j l -> sum l (raise w j amount) = sum l w + amount.
Proof. intros distinct member. unfold raise. now rewrite sum_plus, sum_single. Qed.

Lemma bits_add_up (l : list nat) w : (forall t, In t l -> bit (w t)) -> exists k, sum l w = INR k.
Proof.
  induction l as [|t l IH]; intros bits; [now exists O|].
  destruct IH as (k & total); [auto with datatypes|]. cbn [sum].
  destruct (bits t (in_eq _ _)); [exists k | exists (S k); rewrite S_INR]; lra.
Qed.

Lemma fraction_of part whole : 0 <= part <= whole -> exists w, 0 <= w <= 1 /\ w * whole = part.
Proof.
  intros range. destruct (Req_dec whole 0) as [nothing | something]; [exists 0; lra|].
  exists (part / whole). split; [split; [apply le_div | apply div_le]; lra | now field].
Qed.

Section Rounding.
Variables (bag : list nat) (B : nat) (F : (nat -> R) -> R) (most : R).
Hypothesis distinct : NoDup bag.
Hypothesis F_convex : forall u v w s, 0 <= s <= 1 ->
  (forall t, w t = s * u t + (1 - s) * v t) -> F w <= s * F u + (1 - s) * F v.
Hypothesis at_corners : forall w, (forall t, In t bag -> bit (w t)) -> sum bag w = B -> F w <= most.

(** Only the entries in [open] may still be fractions. *)
Let settled_but (open : list nat) (w : nat -> R) : Prop :=
  sum bag w = B /\ forall t, In t bag -> 0 <= w t <= 1 /\ (In t open \/ bit (w t)).

Lemma last_entry_is_whole j w : In j bag -> settled_but [j] w -> forall t, In t bag -> bit (w t).
Proof.
  intros member [total entries] t listed.
  destruct (entries t listed) as [range [[<- | []] | whole]]; [|assumption].
  destruct (bits_add_up (without j bag) w) as (k & others).
  { intros u [[_ [[same | []] | whole]]%entries other]%in_without; congruence. }
  rewrite sum_without in others by assumption. pose proof (whole_below k B). unfold bit. lra.
Qed.

(** Induction on the entries that may not be whole. Move weight between two of them, in either
    direction, until one is whole. Both ends have fewer such entries, and w lies between the ends,
    so convexity bounds it. *)
Lemma round_entries open : forall j w, NoDup (j :: open) -> incl (j :: open) bag ->
  settled_but (j :: open) w -> F w <= most.
Proof.
  induction open as [|l open IH]; intros j w open_distinct inside settled;
    apply incl_cons_inv in inside as [j_member inside].
  { apply at_corners; [now apply (last_entry_is_whole j) | apply settled]. }
  apply incl_cons_inv in inside as [l_member inside]. destruct settled as [total entries].
  assert (different : j <> l) by (inversion open_distinct; simpl in *; intuition).
  set (shifted e := raise (raise w j e) l (- e)).
  assert (at_an_end : forall e, 0 <= w j + e <= 1 -> 0 <= w l + - e <= 1 ->
            bit (w j + e) \/ bit (w l + - e) -> F (shifted e) <= most).
  { intros e j_range l_range one_whole.
    assert (still : forall keep, (keep = j \/ bit (w j + e)) -> (keep = l \/ bit (w l + - e)) ->
              settled_but (keep :: open) (shifted e)).
    { intros keep j_open l_open. unfold shifted. split; [rewrite !sum_raise by trivial; lra|].
      intros t listed%entries. simpl in *.
      destruct (Nat.eq_dec t l) as [-> | not_l]; [rewrite raise_here, raise_elsewhere; intuition|].
      rewrite raise_elsewhere by assumption.
      destruct (Nat.eq_dec t j) as [-> | not_j]; [rewrite raise_here; tauto|].
      rewrite raise_elsewhere by assumption. intuition congruence. }
    destruct one_whole as [j_whole | l_whole].
    - apply (IH l); auto using incl_cons. now inversion open_distinct.
    - apply (IH j); auto using incl_cons. apply (NoDup_remove_1 [j] open l open_distinct). }
  destruct (entries j j_member) as [j_range _], (entries l l_member) as [l_range _].
  set (up := Rmin (1 - w j) (w l)). set (down := Rmin (w j) (1 - w l)).
  assert (F (shifted up) <= most) by (apply at_an_end; unfold bit, up, Rmin; destruct Rle_dec; lra).
  assert (F (shifted (- down)) <= most)
    by (apply at_an_end; unfold bit, down, Rmin; destruct Rle_dec; lra).
  destruct (fraction_of down (up + down)) as (s & weight & balance).
  { unfold up, down, Rmin. repeat destruct Rle_dec; lra. }
  eapply Rle_trans; [apply (F_convex (shifted up) (shifted (- down)) w s weight) | nra].
  intros t. unfold shifted, raise.
  apply (Rmult_eq_compat_l (indicator (t = j) - indicator (t = l))) in balance. lra.
Qed.

Lemma corners_are_worst w : bag <> [] ->
  (forall t, In t bag -> 0 <= w t <= 1) -> sum bag w = B -> F w <= most.
Proof.
  intros inhabited range total. pose proof round_entries as rounded. unfold settled_but in rounded.
  destruct bag as [|j open]; [easy|]. apply (rounded open j); auto using incl_refl.
Qed.

End Rounding.

Lemma count_marked (balls marked : nat) : (marked <= balls)%nat ->
  sum (seq 0 balls) (fun ball => indicator (ball < marked)) = marked.
Proof.
  intros enough. replace balls with (marked + (balls - marked))%nat by lia.
  rewrite seq_app, sum_app, (sum_ext _ _ (fun _ => 1)), sum_const, seq_length, sum_zero; [lra | |].
  - intros t later%in_seq. apply indicator_false. intros below%INR_lt. lia.
  - intros t early%in_seq. apply indicator_true, lt_INR. lia.
Qed.

(** Any urn with these counts gives [mean_of_marked]. *)
Lemma any_urn r bag mark (marked : nat) f : NoDup bag -> (forall t, In t bag -> bit (mark t)) ->
  sum bag mark = marked -> (marked <= length bag)%nat ->
  mean (draws r bag) (fun drawn => f (sum drawn mark)) = mean_of_marked r (length bag) marked f.
Proof.
  intros distinct bits total enough.
  apply urns_agree; auto using indicator_bit; [now rewrite seq_length|].
  now rewrite count_marked.
Qed.

Section OthersOfOne.
Variables (n B t j : nat).
Hypotheses (sizes : 1 <= B <= n) (member : In j (seq 0 n)).
Local Notation others := (without j (seq 0 n)).

Lemma urn_of_others mark f : (forall u, In u others -> bit (mark u)) -> sum others mark = B - 1 ->
  mean (draws (t - 1) others) (fun drawn => f (sum drawn mark)) = mean_H n B t f.
Proof.
  intros bits total. assert (whole : (1 <= B <= n)%nat) by (split; apply INR_le; simpl; lra).
  assert (size : length others = (n - 1)%nat) by (rewrite without_pred, seq_length; trivial; lia).
  unfold mean_H. rewrite <- size. apply any_urn; auto; [|lia]. now rewrite minus_INR by lia.
Qed.

(** Count the ones. If entry j is not among them, leave one of them unmarked. *)
Lemma whole_entries w h : (forall u, In u (seq 0 n) -> bit (w u)) -> sum (seq 0 n) w = B ->
  mean (draws (t - 1) others) (fun drawn => Rmax 0 (w j + sum drawn w - h))
  <= mean_H n B t (fun H => Rmax 0 (1 + H - h)).
Proof.
  intros bits total. assert (other_bits : forall u, In u others -> bit (w u))
    by (intros u other%without_incl; auto).
  pose proof (sum_without j _ w (seq_NoDup n 0) member) as rest. rewrite total in rest.
  destruct (bits j member) as [entry | entry]; rewrite entry in *.
  2:{ now rewrite <- (urn_of_others w); [apply Rle_refl | |]. }
  assert (exists u, In u others /\ w u = 1) as (u & other & one).
  { apply NNPP. intros none. rewrite sum_zero in rest; [lra|].
    intros u other. destruct (other_bits u other); [assumption | exfalso; eauto]. }
  rewrite <- (urn_of_others (raise w u (-1))).
  - apply mean_le. intros drawn [distinct _]%in_draws. apply ramp_increasing.
    destruct (classic (In u drawn)) as [seen | unseen]; [rewrite sum_raise by trivial; lra|].
    rewrite (sum_ext _ (raise _ _ _) w); [lra|]. intros v seen. apply raise_elsewhere. congruence.
  - intros v listed. destruct (Nat.eq_dec v u) as [-> | different].
    + left. rewrite raise_here. lra.
    + rewrite raise_elsewhere; auto.
  - rewrite sum_raise by auto. lra.
Qed.

End OthersOfOne.

Theorem whole_bids_lemma : Whole_bids_lemma.
Proof.
  intros n B t j w h others L range total sizes _ member.
  set (F w := mean (draws (t - 1) others) (fun drawn => Rmax 0 (w j + sum drawn w - h))).
  destruct (fraction_of (B - sum (seq 0 n) w) (n - sum (seq 0 n) w))
    as (s & weight & fills); [lra|].
  apply Rle_trans with (F (fun u => s + (1 - s) * w u)).
  - (* Fill up. *)
    assert (raised : forall u, In u (seq 0 n) -> w u <= s + (1 - s) * w u)
      by (intros u ?%range; nra).
    apply mean_le. intros drawn (_ & inside & _)%in_draws.
    apply ramp_increasing, Rplus_le_compat; [auto|].
    apply sum_le. intros u listed%inside%without_incl. auto.
  - apply (corners_are_worst (seq 0 n) B F); trivial.
    + intros u v y r r_range between. unfold F. rewrite <- !mean_scale, <- mean_plus.
      apply mean_le. intros drawn _. eapply Rle_trans; [|now apply (ramp_convex h)].
      apply ramp_increasing. rewrite between, (sum_ext _ y _ (fun t _ => between t)).
      rewrite sum_plus, (sum_scale _ r u), (sum_scale _ (1 - r) v). lra.
    + intros corner. now apply whole_entries.
    + now destruct n.
    + intros u ?%range. nra.
    + rewrite sum_plus, sum_const, seq_length, (sum_scale _ _ w). lra.
Qed.
