(** The exact shares. With one resource and unit demands, each program uses all of its stock. So
    the proposals are exactly coins, and the proof of the guarantee adds up to an equality. *)
From OLP.proofs Require Export AddingUp.

Lemma weighted_sum_pos (l : list nat) weight f :
  (forall t, In t l -> 0 < weight t /\ 0 <= f t) -> 0 < sum l f ->
  0 < sum l (fun t => weight t * f t).
Proof.
  intros signs positive. apply Rnot_le_lt. intros nothing. rewrite sum_zero in positive; [lra|].
  intros t member. destruct (signs t member).
  enough (weight t * f t <= sum l (fun t => weight t * f t)) by nra.
  apply (term_le_sum l (fun t => weight t * f t)); [intros u ?%signs; nra | assumption].
Qed.

Section Tickets.
Variables (sale : Sale) (B : nat) (x : Solution).
Hypothesis one_resource : m sale = 1%nat.
Hypothesis unit_bids : forall t, In t (bids sale) -> pi sale t > 0 /\ a sale t 0 = 1.
Hypotheses (stocks : every_stock_is sale B) (solves : solves_for_rounding sale x).

Local Notation c t := (INR t * B / n sale).
Local Notation fits t := (mean_Z (n sale) B t (fun Z => indicator (Z < B))).
Local Notation mean_OPT t := (mean (orders (n sale)) (OPT_so_far sale t)).
Let sizes := proj1 stocks.
Let stocked := stocks_are_stock sale B stocks.
Let rate := rate_range _ _ sizes.

Lemma only_resource i : In i (resources sale) <-> i = O.
Proof. rewrite one_resource. simpl. intuition. Qed.

Lemma unit_ranges : in_range sale.
Proof. split; [intros t ?%unit_bids | intros t i ?%unit_bids ->%only_resource]; lra. Qed.

Lemma the_stock : b sale 0 = B.
Proof. now apply stocks, only_resource. Qed.

Lemma unit_feasible S stock y : incl S (bids sale) ->
  feasible sale S stock y <-> (forall t, In t S -> 0 <= y t <= 1) /\ sum S y <= stock O.
Proof.
  intros real_bids. apply and_iff_compat_l.
  replace (sum S y) with (use sale S y 0)
    by (apply sum_ext; intros t [_ ->]%real_bids%unit_bids; lra).
  split; [intros within; now apply within, only_resource | now intros within i ->%only_resource].
Qed.

Lemma sample_stock (t : nat) : share_of_stock sale (t / n sale) 0 = c t.
Proof. unfold share_of_stock. rewrite the_stock. lra. Qed.

(** Otherwise every share could be raised a little towards 1. *)
Lemma uses_all S : set_of_bids sale S -> sum S (x S) = c (length S).
Proof.
  intros is_set. destruct (solves S is_set) as [[allowed best] _]. destruct is_set as [_ real_bids].
  apply unit_feasible in allowed as [shares [spare | ->]]; [| apply sample_stock | assumption].
  exfalso. rewrite sample_stock in spare.
  assert (c (length S) <= length S) by (pose proof rate; pose proof (pos_INR (length S)); nra).
  destruct (fraction_of (c (length S) - sum S (x S)) (length S - sum S (x S)))
    as (s & weight & fills);
    [lra|].
  assert (room : sum S (fun t => 1 - x S t) = length S - sum S (x S))
    by (rewrite (sum_minus S _ (x S)), sum_const; lra).
  assert (gain : 0 < sum S (fun t => pi sale t * (1 - x S t))).
  { apply weighted_sum_pos; [|lra]. intros t member. pose proof (shares t member).
    apply real_bids, unit_bids in member. lra. }
  enough (no_better : value sale S (fun t => x S t + s * (1 - x S t)) <= value sale S (x S)).
  { unfold value in no_better.
    rewrite (sum_ext _ _ (fun t => pi sale t * x S t + s * (pi sale t * (1 - x S t)))) in no_better
      by (intros; lra).
    rewrite sum_plus, sum_scale in no_better. assert (0 < s) by nra. nra. }
  apply best, unit_feasible; [assumption|]. split; [intros t ?%shares; nra|].
  rewrite (sum_plus S (x S)), sum_scale, room, sample_stock. lra.
Qed.

Lemma proposals_are_coins bag : set_of_bids sale bag -> forall phi,
  mean_given_bag x bag (fun proposed => phi (INR (length proposed))) =
  mean_of_heads (length bag) (B / n sale) phi.
Proof.
  revert bag. refine (bag_induction _ _ _); [intros; now rewrite empty_bag|].
  intros k bag is_set size inhabited IH phi.
  rewrite (draw_the_last solves k), size by assumption. cbn [mean_of_heads].
  set (low := mean_of_heads k _ phi). set (high := mean_of_heads k _ (fun z => phi (z + 1))).
  transitivity (mean bag (fun t => low + (high - low) * x bag t)).
  - apply mean_ext. intros t member. destruct (IH t member) as [earlier fewer].
    erewrite (average_ext (proposals_average solves _ (smaller_bag bag t is_set)))
      by (intros; now rewrite app_length, plus_INR).
    cbn [length INR]. rewrite (earlier (fun z => phi (z + 1))), earlier, fewer. fold low high. lra.
  - rewrite mean_plus, mean_const, (mean_scale bag _ (x bag)) by assumption.
    unfold mean. rewrite uses_all, size by assumption. field.
    split; [pose proof sizes; lra | now apply not_0_INR].
Qed.

Lemma unit_guard proposed :
  incl proposed (bids sale) -> forall stock (left : nat), stock O = INR left ->
  sum (guard sale stock proposed) (fun j => a sale j 0) = min left (length proposed).
Proof.
  induction proposed as [|t later IH]; [intros; now rewrite Nat.min_0_r|].
  intros [[_ one]%unit_bids real_bids]%incl_cons_inv stock left is_left. cbn [guard length].
  destruct left as [|left].
  - rewrite holds_false; [now apply (IH real_bids stock O)|]. intros fit.
    specialize (fit O (proj2 (only_resource O) eq_refl)). simpl in is_left. lra.
  - rewrite S_INR in is_left. pose proof (pos_INR left).
    rewrite holds_true by (intros i ->%only_resource; lra). cbn [sum min].
    rewrite (IH real_bids _ left), S_INR; lra.
Qed.

Lemma exact_chance_to_fit bag t : set_of_bids sale bag -> In t (bids sale) ->
  chance_to_fit sale x bag t = fits (S (length bag)).
Proof.
  intros is_set [_ one]%unit_bids. unfold mean_Z.
  rewrite Nat.sub_succ, Nat.sub_0_r, <- proposals_are_coins by assumption.
  apply (average_ext (proposals_average solves bag is_set)). intros proposed real_bids.
  pose proof (unit_guard proposed real_bids _ B the_stock) as sold. pose proof the_stock as stock.
  assert (room : min B (length proposed) <= B - 1 <-> length proposed < B).
  { rewrite <- whole_below. split; intros below%INR_lt; apply lt_INR; lia. }
  apply indicator_iff. rewrite <- room. split.
  - intros fit. specialize (fit O (proj2 (only_resource O) eq_refl)). lra.
  - intros spare i ->%only_resource. lra.
Qed.

(** So a bound on the mean of each OPT_t is a bound on the earnings, for either sign. *)
Lemma exact_earnings sign (kept : nat -> R) :
  (forall t : nat, 1 <= t <= n sale -> sign * (c t * kept t) <= sign * mean_OPT t) ->
  sign * (mean (seq 1 (n sale)) (fun t => kept t * fits t) * B) <= sign * rounding_earns sale x.
Proof.
  intros worth.
  eapply Rle_trans;
    [|apply (add_up_arrivals sale x unit_ranges stocked solves _ (fun t => fits t))].
  2:{ intros bag t is_set bid. rewrite exact_chance_to_fit by assumption. apply Rle_refl. }
  unfold mean at 1, Rdiv at 1. rewrite seq_length, <- !sum_scale_r, <- !sum_scale.
  apply sum_le. intros t time%real_time. specialize (worth t time).
  apply (Rmult_le_compat_l (fits t / t)) in worth.
  - eapply Rle_trans; [|eapply Rle_trans; [exact worth|]]; right; field; lra.
  - apply div_nonneg; [|lra]. apply (average_nonneg (heads_average _ _ rate)).
    intros; apply indicator_range.
Qed.

Lemma OPT_is_last : OPT sale = mean_OPT (n sale).
Proof.
  rewrite (mean_ext _ _ (fun _ => OPT sale)); [now rewrite mean_const|].
  intros order. apply OPT_at_the_end; [pose proof sizes; lra | exact stocked].
Qed.

(** * Equal bids *)

Theorem equal_bids reward : (forall t, In t (bids sale) -> pi sale t = reward) ->
  rounding_earns sale x = mean (seq 1 (n sale)) (fun t => fits t) * OPT sale.
Proof.
  intros equal. pose proof sizes as range.
  assert (worth : forall t : nat, t <= n sale -> mean_OPT t = c t * reward).
  { intros t enough%INR_le. rewrite <- (worth_is_optimum sale x stocked solves t enough).
    rewrite (mean_ext _ _ (fun _ => c t * reward)).
    - apply mean_const, some_draws; [trivial | now rewrite seq_length].
    - intros S (distinct & real_bids & <-)%in_draws.
      rewrite <- uses_all, <- sum_scale_r by now split.
      apply sum_ext. intros j ->%real_bids%equal. lra. }
  assert (both : forall sign, sign * (reward * mean (seq 1 (n sale)) (fun t => fits t) * B)
                              <= sign * rounding_earns sale x).
  { intros sign. rewrite <- mean_scale. apply (exact_earnings sign (fun _ => reward)).
    intros t time. rewrite worth; lra. }
  rewrite OPT_is_last, worth by lra. replace (c (n sale)) with (INR B) by (field; lra).
  pose proof (both 1). pose proof (both (-1)). lra.
Qed.

(** * High bids *)

Variable delta : R.
Let high (t : nat) : R := indicator (pi sale t = 1).
Hypotheses (delta_range : 0 <= delta < 1) (B_high : sum (bids sale) high = B).
Hypothesis others_low : forall t, In t (bids sale) -> pi sale t = 1 \/ pi sale t <= delta.

Local Notation keeps t := (mean_H (n sale) B t (fun H => Rmin 1 (c t / (1 + H)))).

(** The high bids of S divide the stock evenly. *)
Let evenly (stock : R) (S : list nat) (j : nat) : R := high j * Rmin 1 (stock / sum S high).

Lemma evenly_adds_up stock S : 0 <= stock -> sum S (evenly stock S) = Rmin (sum S high) stock.
Proof.
  intros nonneg. unfold evenly. rewrite (sum_scale_r S _ high).
  destruct (sum_nonneg S high) as [positive | <-]; [intros; apply indicator_range | |].
  - assert (sum S high * (stock / sum S high) = stock) by (field; lra).
    unfold Rmin. repeat destruct Rle_dec; nra.
  - rewrite (Rmin_left 0); lra.
Qed.

(** From below: spread the stock evenly over the high bids. From above: the high bids earn at most
    their number or the stock, and the others at most delta for each unit of stock. *)
Lemma high_optimum S stock : incl S (bids sale) -> 0 <= stock O ->
  Rmin (sum S high) (stock O) <= optimum sale S stock
  <= Rmin (sum S high) (stock O) + delta * stock O.
Proof.
  intros real_bids nonneg. split.
  - apply Rle_trans with (value sale S (evenly (stock O) S)).
    + rewrite <- evenly_adds_up by assumption. right. apply sum_ext. intros j _. unfold evenly.
      destruct (indicator_cases (pi sale j = 1)) as [[-> _] | [_ low]]; [lra|].
      fold (high j) in low. rewrite low. lra.
    + apply value_le_optimum, unit_feasible; [assumption|].
      split; [|rewrite evenly_adds_up by assumption; apply Rmin_r]. intros j _. unfold evenly.
      assert (0 <= stock O / sum S high)
        by (apply div_nonneg, sum_nonneg; [trivial | intros; apply indicator_range]).
      assert (0 <= high j <= 1) by apply indicator_range. unfold Rmin. destruct Rle_dec; nra.
  - apply optimum_at_most; [intros i ->%only_resource; lra|].
    intros y [shares within]%unit_feasible; [|assumption].
    apply Rle_trans with (sum S (fun j => high j * y j + delta * y j)).
    + apply sum_le. intros j member. specialize (shares j member). unfold high.
      destruct (others_low j (real_bids j member)), (indicator_cases (pi sale j = 1))
        as [[? ->] | [? ->]]; nra.
    + rewrite sum_plus, (sum_scale S delta y). apply Rplus_le_compat; [|nra].
      apply Rmin_glb; [|apply Rle_trans with (2 := within)]; apply sum_le; intros j ?%shares;
        assert (0 <= high j <= 1) by apply indicator_range; nra.
Qed.

(** Given that a high bid is in the sample, it has H_t others beside it. *)
Lemma high_bids_bring (t : nat) : 1 <= t <= n sale ->
  mean (draws t (bids sale)) (fun S => Rmin (sum S high) (c t)) = c t * keeps t.
Proof.
  intros time. pose proof (sample_stock_pos _ B t sizes (proj1 time)) as c_pos.
  erewrite mean_ext by (intros; symmetry; apply evenly_adds_up; lra).
  assert (one_more : t = S (t - 1)) by (pose proof (INR_le 1 t (proj1 time)); lia).
  replace (draws t) with (draws (S (t - 1))) by congruence.
  rewrite (mean_over_members _ _ (evenly (c t))), <- one_more; [|trivial|].
  2:{ intros S S' j same. unfold evenly. now rewrite (sum_perm _ _ _ same). }
  rewrite (mean_ext _ _ (fun j => keeps t * high j)).
  { unfold mean at 1. rewrite (sum_scale _ _ high), B_high, seq_length. lra. }
  intros j bid. unfold evenly. rewrite mean_scale. cbn [sum].
  destruct (indicator_bit (pi sale j = 1)) as [is | is]; fold (high j) in is; rewrite is; [lra|].
  rewrite <- (urn_of_others _ B t j sizes bid high); [lra | intros; apply indicator_bit |].
  rewrite sum_without by trivial. lra.
Qed.

Lemma high_OPT : OPT sale = B.
Proof.
  pose proof sizes. apply Rle_antisym.
  - apply optimum_at_most; [exact stocked|].
    intros y [shares within]%unit_feasible; [|apply incl_refl].
    rewrite <- the_stock. apply Rle_trans with (2 := within), sum_le. intros j bid.
    specialize (shares j bid). destruct (others_low j bid); nra.
  - eapply Rle_trans; [|apply high_optimum; [apply incl_refl | rewrite the_stock; lra]].
    rewrite B_high, the_stock. apply Rmin_glb; lra.
Qed.

(** By [high_optimum], the program at arrival t is worth from c_t [keeps t] to delta c_t more, on
    average. Each bound on the programs carries over to the earnings. *)
Theorem high_bids :
  let fraction := mean (seq 1 (n sale)) (fun t => keeps t * fits t) in
  fraction * OPT sale <= rounding_earns sale x <= (fraction + delta) * OPT sale.
Proof.
  intros fraction. pose proof sizes as range.
  assert (worth : forall t : nat, 1 <= t <= n sale ->
            c t * keeps t <= mean_OPT t <= c t * keeps t + delta * c t).
  { intros t time. pose proof (sample_stock_pos _ B t sizes (proj1 time)) as c_pos.
    rewrite <- high_bids_bring, <- mean_first_bids by (assumption || now apply INR_le).
    rewrite <- (mean_const (orders (n sale)) (delta * c t)), <- mean_plus, <- sample_stock in *
      by trivial.
    split; apply mean_le; intros order possible;
      apply high_optimum; (exact (sample_incl possible t) || lra). }
  rewrite high_OPT. split.
  - enough (1 * (fraction * B) <= 1 * rounding_earns sale x) by lra.
    apply (exact_earnings 1 (fun t => keeps t)). intros t ?%worth. lra.
  - pose proof (exact_earnings (-1) (fun t => keeps t + delta)) as upper.
    specialize (upper ltac:(intros t ?%worth; lra)).
    enough (mean (seq 1 (n sale)) (fun t => (keeps t + delta) * fits t) <= fraction + delta) by nra.
    rewrite <- (mean_const (seq 1 (n sale)) delta) at 1
      by (apply seq_inhabited, INR_lt; simpl; lra).
    unfold fraction. rewrite <- mean_plus. apply mean_le. intros t _.
    enough (fits t <= 1) by nra. pose proof (heads_average (t - 1) _ rate) as average.
    rewrite <- (average_const average 1). apply (average_le average). intros; apply indicator_range.
Qed.

End Tickets.

Theorem exact_shares : Exact_shares.
Proof.
  intros sale B x fits keeps fraction one_resource unit_bids stocks solves.
  split; [now apply equal_bids | now apply high_bids].
Qed.
