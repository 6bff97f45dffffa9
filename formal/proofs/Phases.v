(** The doubling times of DLA, and the sums over its phases. No bids appear here, so all of it
    serves for bids with options too. *)
From OLP.statements Require Export Algorithms.
From OLP.proofs Require Export Orders.

(** * The first sample *)

Lemma sample_size_spec (n : nat) eps : 1 <= n -> 0 < eps < 1 ->
  (0 < sample_size n eps <= n)%nat /\ eps <= sample_size n eps / n.
Proof.
  intros some eps_range. pose proof (ceiling_spec (eps * n) ltac:(nra)) as rounded.
  fold (sample_size n eps) in rounded. repeat split.
  - apply INR_lt. simpl. nra.
  - apply Nat.lt_succ_r, INR_lt. rewrite S_INR. nra.
  - apply le_div; lra.
Qed.

Lemma eps_n_at_least_1 (n : nat) eps : 1 <= n -> 1 / n <= eps -> 0 < eps /\ 1 <= eps * n.
Proof.
  intros some large. apply (Rmult_le_compat_r n) in large; [|lra].
  replace (1 / n * n) with 1 in large by (field; lra). nra.
Qed.

(** Rounding up a number that is at least 1 cannot more than double it. *)
Lemma sample_share_at_most (n : nat) eps :
  1 <= n -> 1 / n <= eps -> sample_size n eps / n <= 2 * eps.
Proof.
  intros some large. destruct (eps_n_at_least_1 n eps some large) as [_ at_least_1].
  pose proof (ceiling_spec (eps * n) ltac:(lra)). unfold sample_size. apply div_le; lra.
Qed.

(** * Doubling *)

Lemma doublings_stop times l n : (n <= l)%nat -> doublings times l n = [].
Proof. intros over%Nat.ltb_ge. destruct times; simpl; now rewrite ?over. Qed.

(** To prove something of the phases from l on, prove it when none is left, for a last phase
    that is cut short, and for a full phase followed by the rest. *)
Lemma phases_induction n (P : nat -> list nat -> Prop) :
  P n [] ->
  (forall l, (0 < l < n)%nat -> (n < 2 * l)%nat -> P l [l]) ->
  (forall l rest, (0 < l)%nat -> (2 * l <= n)%nat -> (2 * l = n -> rest = [])%nat ->
     P (2 * l)%nat rest -> P l (l :: rest)) ->
  forall l, (0 < l <= n)%nat -> P l (doublings n l n).
Proof.
  intros none short full l range.
  enough (general : forall times l, (0 < l <= n)%nat -> (n <= l + times)%nat ->
                    P l (doublings times l n)) by (apply general; lia).
  clear l range. induction times as [|times IH]; intros l range reaches.
  - now replace l with n by lia.
  - cbn [doublings]. destruct (Nat.ltb_spec l n) as [below | over]; [|now replace l with n by lia].
    destruct (Nat.le_gt_cases (2 * l) n) as [fits | cut].
    + apply full; [lia | lia | intros; apply doublings_stop; lia | apply IH; lia].
    + rewrite doublings_stop by lia. apply short; lia.
Qed.

Lemma INR_double l : INR (2 * l) = 2 * l.
Proof. rewrite mult_INR. simpl. lra. Qed.

(** Where the phase after l bids ends; and its share of the stock, with eps more for a short one. *)
Definition phase_end (n l : nat) : nat := min (2 * l) n.

Definition allowance (n : nat) (eps : R) (l : nat) : R :=
  if (2 * l <=? n)%nat then l / n else (n - l) / n + eps.

Lemma firstn_phase_end n l order : length order = n ->
  firstn (phase_end n l) order = firstn l order ++ phase l order.
Proof.
  intros <-. unfold phase_end, phase. rewrite <- firstn_firstn, firstn_all, <- firstn_add.
  f_equal. lia.
Qed.

Lemma phase_incl n order l : In order (orders n) -> incl (phase l order) (seq 0 n).
Proof. intros possible t member%in_firstn%in_skipn. now apply (order_incl possible). Qed.

Section Phases.
Variables (n : nat) (eps : R).
Hypotheses (some : 1 <= n) (eps_range : 1 / n <= eps < 1).
Local Notation s := (sample_size n eps).
Local Notation times := (learning_times n eps).

Let eps_pos : 0 < eps := proj1 (eps_n_at_least_1 n eps some (proj1 eps_range)).
Let s_range : (0 < s <= n)%nat :=
  proj1 (sample_size_spec n eps some (conj eps_pos (proj2 eps_range))).
Let s_share : eps <= s / n := proj2 (sample_size_spec n eps some (conj eps_pos (proj2 eps_range))).

Lemma learning_time_range l : In l times -> (0 < l < n)%nat /\ eps <= l / n.
Proof.
  intros listed. assert (range : (s <= l < n)%nat).
  { revert listed. apply (phases_induction n (fun k rest => In l rest -> (k <= l < n)%nat));
      simpl; intuition lia. }
  split; [lia|]. apply Rle_trans with (1 := s_share). apply Rmult_le_compat_r.
  - left. apply Rinv_0_lt_compat. lra.
  - apply le_INR. lia.
Qed.

(** Every phase is equally safe: h^2 l/n is eps^2, whatever l is. *)
Lemma shrink_spec l : In l times ->
  0 < shrink n eps l < 1 /\ shrink n eps l ^ 2 * (l / n) = eps ^ 2.
Proof.
  intros [[l_pos%lt_0_INR _] share]%learning_time_range.
  assert (ratio : 0 < n / l) by (apply Rdiv_lt_0_compat; lra).
  assert (square : shrink n eps l ^ 2 * (l / n) = eps ^ 2).
  { unfold shrink. rewrite Rpow_mult_distr, pow2_sqrt by lra. field. lra. }
  assert (0 < shrink n eps l) by (apply Rmult_lt_0_compat; [|apply sqrt_lt_R0]; assumption).
  repeat split; trivial. apply Rnot_le_lt. intros large.
  assert (1 <= shrink n eps l ^ 2) by nra. nra.
Qed.

Lemma few_phases : length times * eps <= 1.
Proof.
  assert (count : (length times * s <= n)%nat).
  { apply (phases_induction n (fun l rest => length rest * l <= n)%nat); simpl; trivial; nia. }
  apply le_INR in count. rewrite mult_INR in count.
  apply Rle_trans with (length times * (s / n)); [apply Rmult_le_compat_l; auto using pos_INR|].
  unfold Rdiv. rewrite <- Rmult_assoc. apply div_le; lra.
Qed.

(** Each phase ends where the next begins. *)
Lemma telescope (g : nat -> R) : sum times (fun l => g (phase_end n l) - g l) = g n - g s.
Proof.
  unfold phase_end.
  apply (phases_induction n (fun k rest => sum rest _ = g n - g k)); cbn [sum]; trivial.
  - lra.
  - intros l _ cut. rewrite Nat.min_r by lia. lra.
  - intros l rest _ fits _ ->. rewrite Nat.min_l by lia. lra.
Qed.

Lemma phases_cover order : length order = n ->
  flat_map (fun l => phase l order) times = skipn s order.
Proof.
  intros size. apply (phases_induction n (fun k rest => flat_map _ rest = skipn k order)); trivial.
  - now rewrite skipn_all2 by lia.
  - intros l _ cut. simpl. rewrite app_nil_r. apply firstn_all2. rewrite skipn_length. lia.
  - intros l rest _ fits _ later. cbn [flat_map]. rewrite later.
    apply (app_inv_head (firstn l order)). rewrite app_assoc, <- (firstn_phase_end n) by trivial.
    unfold phase_end. now rewrite Nat.min_l, !firstn_skipn.
Qed.

(** The stock that the first sample leaves covers the extra eps of a short last phase. *)
Lemma allowances_fit : sum times (allowance n eps) <= 1.
Proof.
  enough (sum times (allowance n eps) <= (n - s) / n + eps)
    by (replace ((n - s) / n) with (1 - s / n) in * by (field; lra); lra).
  unfold allowance.
  apply (phases_induction n (fun k rest => sum rest _ <= (n - k) / n + eps)); cbn [sum]; trivial.
  - lra.
  - intros l _ ->%Nat.leb_gt. lra.
  - intros l rest _ ->%Nat.leb_le _. rewrite INR_double. lra.
Qed.

(** * The two series *)

Lemma ends_series : sum times (fun l => phase_end n l / n) <= 3.
Proof.
  enough (sum times (fun l => phase_end n l / n) <= 3 - 2 * (s / n)) by lra.
  assert (whole : n / n = 1) by (field; lra). unfold phase_end.
  apply (phases_induction n (fun k rest => sum rest _ <= 3 - 2 * (k / n))); cbn [sum]; trivial.
  - lra.
  - intros l [_ below%lt_INR] cut. rewrite Nat.min_r by lia.
    assert (l / n <= 1) by (apply div_le; lra). lra.
  - intros l rest _ fits _. rewrite Nat.min_l, INR_double by lia. lra.
Qed.

(** With r the root of l/n, a full phase adds 2 r eps, and r grows by the root of 2. *)
Lemma shrinks_series : sum times (fun l => shrink n eps l * (phase_end n l / n)) <= 5.83 * eps.
Proof.
  enough (sum times (fun l => shrink n eps l * (phase_end n l / n))
          <= eps * (5.83 - 4.829 * sqrt (s / n))) by (pose proof (sqrt_pos (s / n)); nra).
  assert (whole : n / n = 1) by (field; lra).
  assert (root : forall l : nat, (0 < l)%nat -> let r := sqrt (l / n) in
                 0 < r /\ r * r = l / n /\ shrink n eps l = eps * / r).
  { intros l l_pos%lt_0_INR r. assert (0 < l / n) by (apply Rdiv_lt_0_compat; lra).
    unfold r, shrink. rewrite <- sqrt_inv, Rinv_div, sqrt_sqrt by lra. auto using sqrt_lt_R0. }
  unfold phase_end.
  apply (phases_induction n (fun k rest => sum rest _ <= eps * (5.83 - 4.829 * sqrt (k / n))));
    cbn [sum]; trivial.
  - rewrite whole, sqrt_1. lra.
  - intros l [l_pos below%lt_INR] cut. rewrite Nat.min_r, whole by lia.
    destruct (root l l_pos) as (r_pos & square & ->). set (r := sqrt (l / n)) in *.
    apply lt_INR in cut. rewrite INR_double in cut.
    assert (share : / 2 <= l / n <= 1) by (split; [apply le_div | apply div_le]; lra).
    assert (r_range : / 2 <= r <= 1) by nra.
    assert (last : 1 / r <= 5.83 - 4.829 * r) by (apply div_le; nra).
    apply (Rmult_le_compat_l eps) in last; lra.
  - intros l rest l_pos fits _. rewrite Nat.min_l by lia.
    destruct (root l l_pos) as (r_pos & square & ->).
    destruct (root (2 * l)%nat ltac:(lia)) as (r'_pos & square' & _).
    set (r := sqrt (l / n)) in *. set (r' := sqrt ((2 * l)%nat / n)) in *.
    rewrite INR_double in square' |- *.
    replace (eps * / r * (2 * l / n)) with (2 * eps * r)
      by (replace (2 * l / n) with (2 * (r * r)) by lra; field; lra).
    assert (grows : 1.4142 * r <= r') by (apply Rsqr_incr_0_var; unfold Rsqr; nra).
    apply (Rmult_le_compat_l eps) in grows; nra.
Qed.

(** * Adding up

    [best j] is the optimum so far. In a good order each phase earns nearly its own step of it,
    so the steps telescope to [opt]. Any other order loses at most [opt]. *)
Theorem phases_add_up (earned : list nat -> R) (best : nat -> list nat -> R) opt good :
  eps <= 1 / 4 ->
  chance (orders n) good >= 1 - 2 * eps ^ 2 ->
  (forall order, In order (orders n) ->
     0 <= earned order /\ best n order = opt /\ forall j, 0 <= best j order) ->
  (forall j, (j <= n)%nat -> mean (orders n) (best j) <= j / n * opt) ->
  (forall order, In order (orders n) -> good order ->
     sum times (fun l => (1 - 2 * shrink n eps l - eps / 10) * best (phase_end n l) order
                         - best l order) <= earned order) ->
  mean (orders n) earned >= (1 - 14.5 * eps) * opt.
Proof.
  intros small likely basics fair steps. set (rate l := 2 * shrink n eps l + eps / 10).
  assert (rate_nonneg : forall l, In l times -> 0 <= rate l).
  { intros l [positive _]%shrink_spec. unfold rate. lra. }
  assert (opt_nonneg : 0 <= opt).
  { destruct (basics (seq 0 n)) as (_ & <- & nonneg); [now apply orders_spec | apply nonneg]. }
  assert (each_order : mean (orders n) (fun order => opt * indicator (good order) - best s order
            - sum times (fun l => rate l * best (phase_end n l) order)) <= mean (orders n) earned).
  { apply mean_le. intros order possible.
    destruct (basics order possible) as (earned_nonneg & at_end & nonneg).
    destruct (indicator_cases (good order)) as [[is_good ->] | [_ ->]].
    - eapply Rle_trans; [|now apply steps]. right.
      rewrite Rmult_1_r, <- at_end, <- (telescope (fun j => best j order)), <- sum_minus.
      apply sum_ext. intros l _. unfold rate. lra.
    - assert (0 <= sum times (fun l => rate l * best (phase_end n l) order))
        by (apply sum_nonneg; intros; apply Rmult_le_pos; auto).
      specialize (nonneg s). lra. }
  rewrite !mean_minus, mean_scale, mean_sum in each_order.
  fold (chance (orders n) good) in each_order.
  assert (shortfalls : sum times (fun l => mean (orders n)
            (fun order => rate l * best (phase_end n l) order)) <= 11.96 * eps * opt).
  { apply Rle_trans with (sum times (fun l =>
      (2 * (shrink n eps l * (phase_end n l / n)) + eps / 10 * (phase_end n l / n)) * opt)).
    - apply sum_le. intros l listed. rewrite mean_scale.
      eapply Rle_trans;
        [apply Rmult_le_compat_l, fair, Nat.le_min_r; auto | unfold rate, phase_end; lra].
    - rewrite sum_scale_r, sum_plus, !sum_scale. apply Rmult_le_compat_r; [assumption|].
      pose proof shrinks_series. pose proof ends_series. nra. }
  assert (first_sample : mean (orders n) (best s) <= 2 * eps * opt).
  { eapply Rle_trans; [apply fair, s_range|].
    apply Rmult_le_compat_r, sample_share_at_most; lra. }
  assert (bad_orders : opt * (1 - eps / 2) <= opt * chance (orders n) good)
    by (apply Rmult_le_compat_l; nra).
  assert (0 <= eps * opt) by nra. lra.
Qed.

End Phases.
