(** The coin-tossing lemma: replace the proposals by coins, one at a time. The newest proposal
    has a mean of at most B/n, and phi lies below its chord. Then q_t bounds the chance of a block,
    since a ramp covers the step. *)
From OLP.proofs Require Export Averages Optimum.

Lemma ramp_increasing y z h : y <= z -> Rmax 0 (y - h) <= Rmax 0 (z - h).
Proof. intros below. apply Rle_max_compat_l. lra. Qed.

Lemma ramp_convex h : convex (fun z => Rmax 0 (z - h)).
Proof. intros y z w weight. unfold Rmax. repeat destruct Rle_dec; nra. Qed.

Lemma whole_below (j B : nat) : j < B <-> j <= B - 1.
Proof.
  split; [|lra]. intros below%INR_lt%le_INR. rewrite S_INR in below. lra.
Qed.

(** * The two forms of q_t *)

Lemma infimum_spec (set : R -> Prop) v0 : set v0 -> (forall v, set v -> 0 <= v) ->
  (forall v, set v -> infimum set <= v) /\
  (forall z, (forall v, set v -> z <= v) -> z <= infimum set).
Proof.
  intros member nonneg. unfold infimum.
  destruct (supremum_is_lub (fun v => set (- v))) as [upper least].
  - exists 0. intros v negated%nonneg. lra.
  - exists (- v0). now rewrite Ropp_involutive.
  - split.
    + intros v inside. specialize (upper (- v)). cbv beta in upper.
      rewrite Ropp_involutive in upper. apply upper in inside. lra.
    + intros z below. enough (supremum (fun v => set (- v)) <= - z) by lra.
      apply least. intros v negated%below. lra.
Qed.

Section Levels.
Variables (n B t : nat).
Hypothesis sizes : 1 <= B <= n.
Let Z_average := heads_average (t - 1) _ (rate_range n B sizes).
Local Notation ramp_bound h := (mean_Z n B t (fun Z => Rmax 0 (Z - h)) / (B - 1 - h)).

Lemma q_general_spec :
  (forall h, h < B - 1 -> q_general n B t <= ramp_bound h) /\
  (forall z, (forall h, h < B - 1 -> z <= ramp_bound h) -> z <= q_general n B t).
Proof.
  destruct (infimum_spec (fun v => exists h, h < B - 1 /\ v = ramp_bound h) (ramp_bound (B - 2)))
    as [lower greatest].
  - exists (B - 2). split; lra.
  - intros v (h & level & ->). apply div_nonneg; [|lra].
    apply (average_nonneg Z_average). intros; apply Rmax_l.
  - split; [eauto|]. intros z below. apply greatest. intros v (h & level & ->). auto.
Qed.

(** If E is no more spread out than Z_t, it passes B - 1 with a chance of at most q_t. *)
Lemma ramp_covers_step {A} (E : (A -> R) -> R) possible (W : A -> R) : is_average E possible ->
  (forall h, E (fun y => Rmax 0 (W y - h)) <= mean_Z n B t (fun Z => Rmax 0 (Z - h))) ->
  E (fun y => indicator (W y > B - 1)) <= q_general n B t.
Proof.
  intros average spread. apply q_general_spec. intros h level. apply le_div; [lra|].
  eapply Rle_trans; [|apply spread]. rewrite Rmult_comm, <- (average_scale average).
  apply (average_le average). intros y _.
  pose proof (Rmax_l 0 (W y - h)). pose proof (Rmax_r 0 (W y - h)).
  destruct (indicator_cases (W y > B - 1)) as [[passes ->] | [_ ->]]; lra.
Qed.

Lemma q_0_or_1_is : q_0_or_1 n B t = mean_Z n B t (fun Z => indicator (Z > B - 1)).
Proof.
  apply (average_ext Z_average). intros Z (j & ->). apply indicator_iff.
  pose proof (whole_below j B). lra.
Qed.

Lemma q_0_or_1_range : 0 <= q_0_or_1 n B t <= q_general n B t.
Proof.
  split; [apply (average_nonneg Z_average); intros; apply indicator_range|].
  rewrite q_0_or_1_is. apply (ramp_covers_step _ _ (fun Z => Z) Z_average). intros; apply Rle_refl.
Qed.

End Levels.

(** * The lemma *)

Section CoinTossing.
Variables (sale : Sale) (B : nat) (x : Solution) (i : nat).
Hypotheses (ranges : in_range sale) (stocks : every_stock_is sale B).
Hypotheses (solves : solves_for_rounding sale x) (resource : In i (resources sale)).

Local Notation W proposed := (sum proposed (fun j => a sale j i)).
Local Notation heads k := (mean_of_heads k (B / n sale)).
Let coins k := heads_average k _ (rate_range _ _ (proj1 stocks)).

(** All that the proof asks of phi. *)
Definition below_rising_chords (phi : R -> R) : Prop :=
  forall z, phi z <= phi (z + 1) /\
  forall t, In t (bids sale) ->
  phi (z + a sale t i) <= a sale t i * phi (z + 1) + (1 - a sale t i) * phi z.

Lemma mean_proposal bag : set_of_bids sale bag -> bag <> [] ->
  mean bag (fun t => a sale t i * x bag t) <= B / n sale.
Proof.
  intros is_set inhabited. apply div_le; [destruct bag; [easy | apply lt_0_INR; simpl; lia]|].
  eapply Rle_trans; [apply (solves bag is_set), resource|].
  unfold share_of_stock. rewrite (proj2 stocks i resource). lra.
Qed.

Lemma replace_by_coins bag : set_of_bids sale bag -> forall phi, below_rising_chords phi ->
  mean_given_bag x bag (fun proposed => phi (W proposed)) <= heads (length bag) phi.
Proof.
  revert bag. refine (bag_induction _ _ _); [intros; rewrite empty_bag; apply Rle_refl|].
  intros k bag is_set size inhabited IH phi chords.
  rewrite (draw_the_last solves k), size by assumption. cbn [mean_of_heads].
  set (low := heads k phi). set (high := heads k (fun z => phi (z + 1))).
  apply Rle_trans with (mean bag (fun t => low + (high - low) * (a sale t i * x bag t))).
  - (* Replace the earlier arrivals, and then go up to the chord. *)
    apply mean_le. intros t member. destruct (IH t member) as [earlier fewer].
    rewrite fewer in earlier. pose proof (earlier phi chords) as if_refused. fold low in if_refused.
    enough (if_proposed : mean_given_bag x (without t bag) (fun w => phi (W (w ++ [t])))
                          <= a sale t i * high + (1 - a sale t i) * low)
      by (pose proof (coin_range solves bag t is_set member); nra).
    erewrite (average_ext (proposals_average solves _ (smaller_bag bag t is_set)))
      by (intros; rewrite sum_app; cbn [sum]; now rewrite Rplus_0_r).
    eapply Rle_trans; [apply (earlier (fun z => phi (z + a sale t i)))|].
    + intros z. replace (z + 1 + a sale t i) with (z + a sale t i + 1) by lra.
      split; [apply chords|]. intros u bid.
      replace (z + a sale u i + a sale t i) with (z + a sale t i + a sale u i) by lra.
      now apply chords.
    + unfold high, low. rewrite <- !(average_scale (coins k)), <- (average_plus (coins k)).
      apply (average_le (coins k)). intros z _. now apply chords, is_set.
  - (* The chord rises. *)
    assert (rises : low <= high) by (apply (average_le (coins k)); intros; apply chords).
    rewrite mean_plus, mean_const, mean_scale by assumption.
    pose proof (mean_proposal bag is_set inhabited). nra.
Qed.

End CoinTossing.

Theorem coin_tossing_lemma : Coin_tossing_lemma.
Proof.
  intros sale B x bag i phi t W ranges stocks solves is_set resource rises shape.
  apply replace_by_coins; trivial. intros z. split; [apply rises; lra|]. intros j bid.
  destruct shape as [is_convex | whole].
  - eapply Rle_trans; [|now apply is_convex, ranges]. apply rises. lra.
  - destruct (whole j i bid resource) as [-> | ->]; rewrite ?Rplus_0_r; lra.
Qed.

(** * Whatever the bag is, one resource blocks the next arrival with a chance of at most q_t *)

Definition bounds_blocking (sale : Sale) (B : nat) (x : Solution) (q : nat -> R) : Prop :=
  forall bag i, set_of_bids sale bag -> In i (resources sale) ->
  mean_given_bag x bag (fun proposed => indicator (sum proposed (fun j => a sale j i) > B - 1))
  <= q (S (length bag)).

Theorem few_are_blocked sale B x :
  in_range sale -> every_stock_is sale B -> solves_for_rounding sale x ->
  bounds_blocking sale B x (q_general (n sale) B) /\
  (demands_are_0_or_1 sale -> bounds_blocking sale B x (q_0_or_1 (n sale) B)).
Proof.
  intros ranges stocks solves. split.
  - intros bag i is_set resource.
    apply (ramp_covers_step _ _ _ (proj1 stocks) _ _ _ (proposals_average solves bag is_set)).
    intros h. unfold mean_Z. rewrite Nat.sub_succ, Nat.sub_0_r.
    apply (coin_tossing_lemma sale B x bag i (fun z => Rmax 0 (z - h)));
      auto using ramp_increasing, ramp_convex.
  - intros whole bag i is_set resource. rewrite q_0_or_1_is by apply stocks.
    unfold mean_Z. rewrite Nat.sub_succ, Nat.sub_0_r.
    apply (coin_tossing_lemma sale B x bag i (fun z => indicator (z > B - 1))); auto.
    intros y z below. apply indicator_le. lra.
Qed.
