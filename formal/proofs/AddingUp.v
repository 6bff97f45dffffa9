(** The guarantee. Given the bag, the last arrival proposes OPT_t / t on average. It fits unless
    one of the d resources that it needs blocks it. The sample lemma bounds the mean of OPT_t. *)
From OLP.proofs Require Export SampleWorth Guard.

Definition fits_after (sale : Sale) (stock : nat -> R) (proposed : list nat) (t : nat) : Prop :=
  forall i, In i (resources sale) ->
  a sale t i <= stock i - sum (guard sale stock proposed) (fun j => a sale j i).

Lemma guard_of_last sale t proposed : forall stock,
  sum (guard sale stock (proposed ++ [t])) (pi sale) =
  sum (guard sale stock proposed) (pi sale) +
  pi sale t * indicator (fits_after sale stock proposed t).
Proof.
  unfold fits_after. induction proposed as [|u proposed IH]; intros stock; cbn [app guard].
  - rewrite (indicator_iff _ (forall i, In i (resources sale) -> a sale t i <= stock i)).
    + unfold indicator. destruct holds; simpl; lra.
    + split; intros fits i resource%fits; simpl in *; lra.
  - destruct holds; [|apply IH]. cbn [sum]. rewrite IH, <- Rplus_assoc. do 2 f_equal.
    apply indicator_iff. split; intros fits i resource%fits; lra.
Qed.

Lemma guard_uses_less sale i proposed : in_range sale -> In i (resources sale) ->
  incl proposed (bids sale) -> forall stock,
  sum (guard sale stock proposed) (fun j => a sale j i) <= sum proposed (fun j => a sale j i).
Proof.
  intros ranges resource. induction proposed as [|u proposed IH]; [intros; apply Rle_refl|].
  intros [bid real_bids]%incl_cons_inv stock. cbn [guard]. destruct holds; cbn [sum].
  - now apply Rplus_le_compat_l, IH.
  - pose proof (IH real_bids stock). pose proof (proj2 ranges u i bid resource). lra.
Qed.

Section AddingUp.
Variables (sale : Sale) (x : Solution).
Hypotheses (ranges : in_range sale) (stocked : is_stock sale (b sale)).
Hypothesis solves : solves_for_rounding sale x.

Definition chance_to_fit (bag : list nat) (t : nat) : R :=
  mean_given_bag x bag (fun proposed => indicator (fits_after sale (b sale) proposed t)).

Local Notation earnings bag :=
  (mean_given_bag x bag (fun proposed => sum (guard sale (b sale) proposed) (pi sale))).
Local Notation worth t bag := (mean (draws t bag) (fun S => value sale S (x S))).

Lemma one_more_arrival k bag : set_of_bids sale bag -> length bag = S k ->
  earnings bag = mean bag (fun t => earnings (without t bag)) +
                 mean bag (fun t => pi sale t * x bag t * chance_to_fit (without t bag) t).
Proof.
  intros is_set size. rewrite (draw_the_last solves k), <- mean_plus by assumption.
  apply mean_ext. intros t _.
  pose proof (proposals_average solves _ (smaller_bag bag t is_set)) as average.
  erewrite (average_ext average) by (intros; apply guard_of_last).
  rewrite (average_plus average), (average_scale average). unfold chance_to_fit. lra.
Qed.

Lemma worth_of_whole_bag bag :
  set_of_bids sale bag -> worth (length bag) bag = value sale bag (x bag).
Proof.
  intros is_set. pose proof (proj1 is_set) as distinct.
  rewrite (mean_ext _ _ (fun _ => value sale bag (x bag))); [now apply mean_const, some_draws|].
  intros S same%draws_spec; trivial. unfold value. rewrite (sum_perm _ _ _ same).
  apply sum_ext. intros t member. now rewrite (proj2 (solves bag is_set) S).
Qed.

Lemma worth_is_optimum t : (t <= n sale)%nat ->
  worth t (bids sale) = mean (orders (n sale)) (OPT_so_far sale t).
Proof.
  intros enough. unfold OPT_so_far.
  rewrite (mean_first_bids _ t (fun S => optimum sale S (share_of_stock sale (t / n sale))) enough).
  apply mean_ext. intros S (distinct & real_bids & <-)%in_draws.
  destruct (solves S (conj distinct real_bids)) as [[allowed best] _].
  apply Rle_antisym; [now apply value_le_optimum|].
  now apply optimum_at_most; [apply stock_so_far|].
Qed.

(** The sign 1 gives a lower bound on the earnings, and the sign -1 an upper bound. *)
Theorem add_up_arrivals sign (fit : nat -> R) :
  (forall bag t, set_of_bids sale bag -> In t (bids sale) ->
     sign * fit (S (length bag)) <= sign * chance_to_fit bag t) ->
  sign * sum (seq 1 (n sale)) (fun t => fit t / t * mean (orders (n sale)) (OPT_so_far sale t))
  <= sign * rounding_earns sale x.
Proof.
  intros fits.
  enough (any_bag : forall bag, set_of_bids sale bag ->
    sign * sum (seq 1 (length bag)) (fun t => fit t / t * worth t bag) <= sign * earnings bag).
  { specialize (any_bag (bids sale) (conj (seq_NoDup _ _) (incl_refl _))).
    unfold mean_given_bag in any_bag. rewrite seq_length in any_bag.
    erewrite sum_ext; [exact any_bag|]. intros t time%in_seq.
    now rewrite <- worth_is_optimum by lia. }
  refine (bag_induction _ _ _); [rewrite empty_bag; apply Rle_refl|].
  intros k bag is_set size _ IH. rewrite (one_more_arrival k), size, seq_S, sum_app by assumption.
  rewrite !Rmult_plus_distr_l. apply Rplus_le_compat.
  - (* The earlier arrivals *)
    rewrite <- mean_scale. eapply Rle_trans.
    2:{ apply mean_le. intros t member. destruct (IH t member) as [earlier fewer].
        rewrite fewer in earlier. exact earlier. }
    rewrite mean_scale, mean_sum. right. f_equal. apply sum_ext. intros t time%in_seq.
    rewrite mean_scale, mean_set_aside; [reflexivity | apply is_set | lia].
  - (* The last arrival *)
    apply Rle_trans with (mean bag (fun t => sign * fit (S k) * (pi sale t * x bag t))).
    + cbn [sum plus]. rewrite mean_scale, <- size, worth_of_whole_bag by assumption.
      unfold mean, value. lra.
    + rewrite <- mean_scale. apply mean_le. intros t member.
      pose proof (proj2 is_set t member) as bid.
      specialize (fits _ t (smaller_bag bag t is_set) bid).
      rewrite (proj2 (IH t member)) in fits.
      apply (Rmult_le_compat_r (pi sale t * x bag t)) in fits; [lra|].
      apply Rmult_le_pos; [now apply Rge_le, ranges | now apply (coin_range solves)].
Qed.

Variables (B d : nat) (q : nat -> R).
Hypotheses (stocks : every_stock_is sale B) (few : needs_at_most sale d).
Hypotheses (blocking : bounds_blocking sale B x q) (q_nonneg : forall t, 0 <= q t).

Lemma fits_unless_blocked proposed t : incl proposed (bids sale) -> In t (bids sale) ->
  1 <= indicator (fits_after sale (b sale) proposed t) +
       sum (needs sale t) (fun i => indicator (sum proposed (fun j => a sale j i) > B - 1)).
Proof.
  intros real_bids bid. set (blocks i := indicator (sum proposed (fun j => a sale j i) > B - 1)).
  assert (nonneg : forall i, In i (needs sale t) -> 0 <= blocks i)
    by (intros; apply indicator_range).
  pose proof (sum_nonneg _ _ nonneg).
  destruct (indicator_cases (fits_after sale (b sale) proposed t))
    as [[_ ->] | [blocked ->]]; [lra|].
  apply not_all_ex_not in blocked as (i & [resource too_much]%imply_to_and).
  pose proof (guard_keeps_stock sale proposed _ stocked i resource).
  pose proof (guard_uses_less sale i proposed ranges resource real_bids (b sale)).
  pose proof (proj2 ranges t i bid resource). pose proof (proj2 stocks i resource).
  assert (needed : In i (needs sale t)) by (apply in_filter; split; [assumption | lra]).
  pose proof (term_le_sum _ _ i nonneg needed) as term. unfold blocks at 1 in term.
  rewrite indicator_true in term; lra.
Qed.

(** The union bound *)
Lemma probably_fits bag t : set_of_bids sale bag -> In t (bids sale) ->
  Rmax 0 (1 - d * q (S (length bag))) <= chance_to_fit bag t.
Proof.
  intros is_set bid. pose proof (proposals_average solves bag is_set) as average.
  apply Rmax_lub; [apply (average_nonneg average); intros; apply indicator_range|].
  pose proof (average_le average _ _ (fun w real => fits_unless_blocked w t real bid)) as union.
  rewrite (average_const average), (average_plus average), (average_sum average) in union.
  assert (each := sum_le (needs sale t) _ _
    (fun i needed => blocking bag i is_set (proj1 (proj1 (in_filter _ _ _) needed)))).
  rewrite sum_const in each. pose proof (few t bid). pose proof (q_nonneg (S (length bag))).
  unfold chance_to_fit. nra.
Qed.

Theorem guarantee_for_q : rounding_earns sale x >= G (n sale) B d q * OPT sale.
Proof.
  apply Rle_ge. rewrite <- (Rmult_1_l (rounding_earns _ _)).
  eapply Rle_trans; [|apply (add_up_arrivals 1 (fun t => Rmax 0 (1 - d * q t)))].
  2:{ intros bag t is_set bid. rewrite !Rmult_1_l. now apply probably_fits. }
  unfold G, mean at 1, Rdiv at 1. rewrite Rmult_1_l, seq_length, <- !sum_scale_r.
  apply sum_le. intros t time%real_time.
  eapply Rle_trans; [|apply Rmult_le_compat_l; [|now apply Rge_le, (sample_lemma sale B d t)]].
  - right. field. lra.
  - apply div_nonneg; [apply Rmax_l | lra].
Qed.

End AddingUp.

Theorem guarantee : Guarantee.
Proof.
  intros sale B d x ranges _ few stocks solves.
  pose proof (stocks_are_stock sale B stocks) as stocked.
  pose proof (fun t => q_0_or_1_range (n sale) B t (proj1 stocks)) as q_range.
  destruct (few_are_blocked sale B x ranges stocks solves) as [general whole]. repeat split.
  - apply guarantee_for_q; trivial. intros t. specialize (q_range t). lra.
  - apply q_range.
  - intros zero_one. apply guarantee_for_q; auto. apply q_range.
Qed.
