(** The count of patterns, by adding the inequalities one at a time.

    A new inequality g > 0 splits an old pattern in two only if that pattern occurs both with
    g > 0 and with g <= 0. The prices with one pattern are a convex set, so it then occurs where
    g = 0. There one price is fixed by the others, which leaves a problem with one price fewer. *)
From OLP.statements Require Export Samples.
From OLP.proofs Require Export Sums.

(** * The bound *)

(** The sum of "n choose j" over j <= m obeys Pascal's rule. *)
Fixpoint most_patterns (n m : nat) : nat :=
  match n, m with
  | S n', S m' => most_patterns n' m + most_patterns n' m'
  | _, _ => 1
  end.

Lemma most_patterns_0 n : most_patterns n 0 = 1%nat.
Proof. now destruct n. Qed.

Lemma most_patterns_grows n m : (most_patterns n m <= most_patterns (S n) m)%nat.
Proof. destruct m; [rewrite !most_patterns_0 | simpl]; lia. Qed.

Lemma most_patterns_sum n : forall m, INR (most_patterns n m) = sum (seq 0 (m + 1)) (choose n).
Proof.
  assert (first_term : forall n m, sum (seq 0 (S m)) (choose n) =
                                   1 + sum (seq 0 m) (fun j => choose n (S j))).
  { intros k m. cbn [seq sum]. rewrite <- seq_shift, sum_map. now destruct k. }
  induction n as [|n IH]; intros m; rewrite Nat.add_1_r, first_term.
  - rewrite sum_zero by reflexivity. simpl. lra.
  - destruct m as [|m]; [simpl; lra|]. cbn [most_patterns choose].
    erewrite sum_ext by (intros; apply plus_INR).
    rewrite plus_INR, !IH, !Nat.add_1_r, sum_plus, (first_term n (S m)). lra.
Qed.

Lemma most_patterns_power n : forall m, (most_patterns n m <= n ^ m + 1)%nat.
Proof.
  induction n as [|n IH]; intros [|m]; try (simpl; lia). cbn [most_patterns].
  pose proof (IH (S m)) as old. pose proof (IH m) as split. destruct m as [|m].
  - rewrite most_patterns_0. simpl in *. lia.
  - assert (gain : (n ^ S m < S n ^ S m)%nat) by (apply Nat.pow_lt_mono_l; lia).
    rewrite (Nat.pow_succ_r' (S n)). rewrite (Nat.pow_succ_r' n (S m)) in old. nia.
Qed.

Lemma most_patterns_at_most (n m : nat) : 1 <= n -> most_patterns n m <= 2 * n ^ m.
Proof.
  intros some. pose proof (le_INR _ _ (most_patterns_power n m)) as power.
  rewrite plus_INR, pow_INR in power. pose proof (pow_R1_Rle n m some). simpl in power. lra.
Qed.

(** * Affine functions *)

Lemma affine_between J g p q w : affine J g ->
  g (fun i => (1 - w) * p i + w * q i) = (1 - w) * g p + w * g q.
Proof.
  intros (constant & slope & formula). rewrite !formula.
  rewrite (sum_ext _ _ (fun i => (1 - w) * (p i * slope i) + w * (q i * slope i))) by (intros; lra).
  rewrite sum_plus, !sum_scale. lra.
Qed.

(** A function that is not constant is zero on a hyperplane. There price i is fixed by the
    others: [onto] works it out, and so makes every affine function one of fewer prices. *)
Lemma hyperplane J g p q : NoDup J -> affine J g -> g p <> g q ->
  exists i onto, In i J /\ (forall r, g (onto r) = 0) /\
    forall f, affine J f ->
      affine (without i J) (fun r => f (onto r)) /\ forall r, g r = 0 -> f (onto r) = f r.
Proof.
  intros distinct (c & v & g_is) not_constant.
  assert (exists i, In i J /\ v i <> 0) as (i & listed & sloped).
  { apply NNPP. intros flat. apply not_constant. rewrite !g_is. f_equal. apply sum_ext.
    intros i listed. destruct (Req_dec (v i) 0) as [-> | sloped]; [lra | exfalso; eauto]. }
  set (onto r j := r j - indicator (j = i) * (g r / v i)).
  assert (moved : forall r u, sum J (fun j => onto r j * u j) =
                              sum J (fun j => r j * u j) - g r / v i * u i).
  { intros r u. rewrite <- (sum_single J (fun j => g r / v i * u j) i), <- sum_minus by assumption.
    apply sum_ext. intros j _. unfold onto. lra. }
  exists i, onto. split; [assumption|]. split.
  { intros r. rewrite g_is, moved, g_is. now field. }
  intros f (d & u & f_is). split.
  - exists (d - u i / v i * c), (fun j => u j - u i / v i * v j). intros r.
    rewrite f_is, moved, g_is, sum_without by assumption.
    rewrite (sum_ext J (fun j => r j * (_ - _)) (fun j => r j * u j - u i / v i * (r j * v j)))
      by (intros; lra).
    rewrite sum_minus, sum_scale. now field.
  - intros r on_it. rewrite !f_is, moved, on_it. lra.
Qed.

(** * One price for each pattern *)

Section Patterns.
Context {Test : Type}.
Implicit Types (tests : list Test) (g : Test -> (nat -> R) -> R).

Definition same_pattern tests g p q : Prop := forall t, In t tests -> (g t p > 0 <-> g t q > 0).

Definition has_every_pattern tests g (samples : list (nat -> R)) : Prop :=
  forall p, exists q, In q samples /\ same_pattern tests g p q.

(** A pattern that occurs on both sides of a hyperplane occurs on it. *)
Lemma crossing J tests g new p q :
  (forall t, In t tests -> affine J (g t)) -> affine J new ->
  same_pattern tests g p q -> new p <= 0 < new q ->
  exists r, new r = 0 /\ same_pattern tests g p r.
Proof.
  intros old_affine new_affine same sides. set (w := - new p / (new q - new p)).
  assert (weight : 0 <= w <= 1) by (split; [apply le_div | apply div_le]; lra).
  exists (fun i => (1 - w) * p i + w * q i). split.
  - rewrite (affine_between J) by assumption. unfold w. field. lra.
  - intros t listed. rewrite (affine_between J) by auto. specialize (same t listed).
    destruct (Rlt_dec 0 (g t p)) as [holds_at_p | fails_at_p].
    + assert (g t q > 0) by tauto. split; [intros _ | tauto]. destruct (Req_dec w 0); nra.
    + assert (~ g t q > 0) by tauto. split; [tauto | nra].
Qed.

(** Show each old pattern by prices at which the new inequality holds, if there are any. *)
Lemma prefer_holding tests g (new : (nat -> R) -> R) samples :
  exists better, length better = length samples /\
    forall p q, In q samples -> same_pattern tests g p q ->
    exists r, In r better /\ same_pattern tests g p r /\ (new p > 0 -> new r > 0).
Proof.
  unfold same_pattern. induction samples as [|q samples (better & size & covers)].
  { exists []. split; [reflexivity | contradiction]. }
  assert (exists r, forall p, same_pattern tests g p q ->
            same_pattern tests g p r /\ (new p > 0 -> new r > 0)) as (r & stands_for).
  { destruct (classic (exists r, same_pattern tests g r q /\ new r > 0))
      as [(r & same & holding) | none].
    - exists r. intros p like_q. split; [|trivial]. intros t listed.
      now rewrite (like_q t listed), (same t listed).
    - exists q. intros p like_q. split; [trivial|]. intros holding. exfalso. eauto. }
  exists (r :: better). split; [simpl; lia|]. intros p q' [<- | listed] same.
  - exists r. split; [now left | now apply stands_for].
  - destruct (covers p q' listed same) as (r' & listed' & good). exists r'. simpl. auto.
Qed.

Theorem few_patterns tests : forall J g, NoDup J -> (forall t, In t tests -> affine J (g t)) ->
  exists samples, (length samples <= most_patterns (length tests) (length J))%nat /\
                  has_every_pattern tests g samples.
Proof.
  induction tests as [|t tests IH]; intros J g distinct all_affine.
  { exists [fun _ => 0]. split; [apply le_n|]. intros p. eexists. split; [now left | intros t []]. }
  assert (old_affine : forall u, In u tests -> affine J (g u)) by auto with datatypes.
  assert (new_affine : affine J (g t)) by auto with datatypes.
  destruct (IH J g distinct old_affine) as (old & old_size & old_covers).
  (* The patterns that are split, each shown by prices at which the new inequality fails. *)
  assert (exists extra,
            (length old + length extra <= most_patterns (S (length tests)) (length J))%nat /\
            forall p q, same_pattern tests g p q -> g t p <= 0 < g t q ->
            exists r, In r extra /\ same_pattern tests g p r /\ g t r = 0)
    as (extra & size & extra_covers).
  { destruct (classic (exists p q, g t p <> g t q)) as [(p0 & q0 & varies) | constant].
    - destruct (hyperplane J _ _ _ distinct new_affine varies) as (i & onto & listed & zero & kept).
      destruct (IH (without i J) (fun u r => g u (onto r))) as (flat & flat_size & flat_covers);
        [now apply without_NoDup | intros u old_test; now apply kept, old_affine |].
      exists (map onto flat). split.
      + rewrite map_length. rewrite <- (without_perm i J distinct listed) in old_size |- *.
        cbn [length most_patterns] in *. lia.
      + intros p q same sides.
        destruct (crossing J tests g (g t) p q) as (r & on_it & like_r); trivial.
        destruct (flat_covers r) as (r' & in_flat & like_r'). exists (onto r').
        split; [now apply in_map|]. split; [|apply zero]. intros u old_test.
        rewrite (like_r u old_test), <- (like_r' u old_test).
        now rewrite (proj2 (kept _ (old_affine u old_test))).
    - exists []. split.
      + pose proof (most_patterns_grows (length tests) (length J)). cbn [length]. lia.
      + intros p q _ sides. exfalso. apply constant. exists p, q. lra. }
  destruct (prefer_holding tests g (g t) old) as (better & same_size & better_covers).
  exists (better ++ extra). split; [now rewrite app_length, same_size|].
  intros p. destruct (old_covers p) as (q & in_old & like_q).
  destruct (better_covers p q in_old like_q) as (r & in_better & like_r & holding).
  destruct (classic (g t p <= 0 < g t r)) as [split_here | whole].
  - destruct (extra_covers p r like_r split_here) as (r' & in_extra & like_r' & on_it).
    exists r'. split; [auto with datatypes|]. intros u [<- | old_test]; [lra | auto].
  - exists r. split; [auto with datatypes|]. intros u [<- | old_test]; [lra | auto].
Qed.

End Patterns.

Theorem count_of_patterns : Count_of_patterns.
Proof.
  intros n m g pattern some all_affine.
  destruct (few_patterns (seq 0 n) (seq 0 m) g (seq_NoDup _ _) all_affine)
    as (samples & size & covers).
  rewrite !seq_length in size. exists (map pattern samples). split.
  - intros p. destruct (covers p) as (q & listed & same). apply in_map_iff. exists q.
    split; [|assumption]. apply filter_ext_in. intros t test. symmetry. now apply holds_iff, same.
  - rewrite map_length, <- most_patterns_sum.
    pose proof (le_INR _ _ (most_patterns_power n m)) as power. rewrite plus_INR, pow_INR in power.
    apply le_INR in size. pose proof (pow_R1_Rle n m ltac:(lra)). simpl in power. lra.
Qed.
