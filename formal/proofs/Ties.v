(** Noise leaves few ties, and costs little.

    Draw the noise bid by bid. If the first bid's cost does not depend on the prices, it ties for
    only one value of its noise. Otherwise the prices that tie it are a hyperplane, with one price
    fewer. So by induction one bid fewer can tie there, among those that follow. *)
From OLP.proofs Require Export Optimum Patterns.

(** * Claims that hold almost surely *)

Lemma almost_surely_weaken k : forall P Q : list R -> Prop,
  (forall U, P U -> Q U) -> almost_surely k P -> almost_surely k Q.
Proof.
  induction k as [|k IH]; intros P Q implies; simpl; [auto|].
  intros (avoid & later). exists avoid. intros u allowed%later. revert allowed. apply IH. auto.
Qed.

Lemma almost_surely_and k : forall P Q,
  almost_surely k P -> almost_surely k Q -> almost_surely k (fun U => P U /\ Q U).
Proof.
  induction k as [|k IH]; intros P Q; simpl; [auto|].
  intros (avoid & P_later) (avoid' & Q_later). exists (avoid ++ avoid'). intros u allowed.
  apply IH; [apply P_later | apply Q_later]; auto with datatypes.
Qed.

Lemma interval_escapes (avoid : list R) : forall low high, low < high ->
  exists u, low < u < high /\ ~ In u avoid.
Proof.
  induction avoid as [|v avoid IH]; intros low high wide.
  - exists ((low + high) / 2). split; [lra | auto].
  - destruct (classic (low < v < high)) as [inside | outside].
    + destruct (IH low v) as (u & between & free); [lra|].
      exists u. split; [lra|]. intros [-> | again]; [lra | contradiction].
    + destruct (IH low high wide) as (u & between & free).
      exists u. split; [lra|]. intros [-> | again]; contradiction.
Qed.

Lemma almost_surely_happens k : forall P,
  almost_surely k P -> exists U, (forall t, 0 <= nth t U 0 <= 1) /\ P U.
Proof.
  induction k as [|k IH]; intros P; simpl.
  - exists []. split; [intros [|t]; simpl; lra | assumption].
  - intros (avoid & later). destruct (interval_escapes avoid 0 1) as (u & between & free); [lra|].
    destruct (IH _ (later u free)) as (U & range & happens).
    exists (u :: U). split; [intros [|t]; simpl; [lra | apply range] | assumption].
Qed.

(** * Few ties *)

(** Induction on the bids, for any list J of prices. The two cases are those at the top of this
    file: the first bid's cost varies with the prices, or it is constant. *)
Lemma few_ties eta k : 0 < eta -> forall J (reward : nat -> R) (cost : nat -> (nat -> R) -> R),
  NoDup J -> (forall t, affine J (cost t)) ->
  almost_surely k (fun U => forall p,
    sum (seq 0 k) (fun t =>
      indicator (reward t <> 0 /\ reward t * (1 + eta * nth t U 0) = cost t p))
    <= length J).
Proof.
  intros eta_pos. induction k as [|k IH]; intros J reward cost distinct all_affine.
  { intros p. apply pos_INR. }
  pose proof (IH J (fun t => reward (S t)) (fun t => cost (S t)) distinct (fun t => all_affine _))
    as anywhere.
  cbn [almost_surely seq sum]. rewrite <- seq_shift.
  destruct (classic (exists p q, cost O p <> cost O q)) as [(p0 & q0 & varies) | constant].
  - exists []. intros u _. set (gap p := cost O p - reward O * (1 + eta * u)).
    destruct (hyperplane J gap p0 q0) as (i & onto & listed & _ & kept);
      [assumption | | unfold gap; lra |].
    { destruct (all_affine O) as (c & v & formula). exists (c - reward O * (1 + eta * u)), v.
      intros p. unfold gap. rewrite formula. lra. }
    assert (on_it := IH (without i J) (fun t => reward (S t)) (fun t p => cost (S t) (onto p))
                        (without_NoDup i J distinct) (fun t => proj1 (kept _ (all_affine _)))).
    generalize (almost_surely_and _ _ _ anywhere on_it). apply almost_surely_weaken.
    intros U [few fewer] p. rewrite sum_map. cbn [nth].
    destruct (Req_dec (gap p) 0) as [tie | no_tie].
    + rewrite <- (without_perm i J distinct listed). cbn [length]. rewrite S_INR, Rplus_comm.
      apply Rplus_le_compat; [|apply indicator_range]. eapply Rle_trans; [|apply (fewer p)].
      right. apply sum_ext. intros t _. now rewrite (proj2 (kept _ (all_affine _))).
    + rewrite indicator_false, Rplus_0_l by (unfold gap in no_tie; lra). apply few.
  - exists [(cost O (fun _ => 0) / reward O - 1) / eta]. intros u allowed.
    revert anywhere. apply almost_surely_weaken. intros U few p. rewrite sum_map. cbn [nth].
    rewrite indicator_false, Rplus_0_l; [apply few|]. intros [paid tie]. apply allowed. left.
    replace (cost O (fun _ => 0)) with (cost O p) by (apply NNPP; eauto).
    rewrite <- tie. field. lra.
Qed.

Lemma cost_affine sale t : affine (resources sale) (fun p => cost sale p t).
Proof. exists 0, (a sale t). intros p. unfold cost. lra. Qed.

Lemma noise_breaks_ties sale eta : 0 < eta ->
  almost_surely (n sale) (fun U => assumption_3 (with_noise sale eta (fun t => nth t U 0))).
Proof.
  intros eta_pos.
  generalize (few_ties eta (n sale) eta_pos _ (pi sale) _ (seq_NoDup _ _) (cost_affine sale)).
  apply almost_surely_weaken. intros U few p _. rewrite seq_length in few.
  eapply Rle_trans; [|apply (few p)]. apply sum_le. intros t _. apply indicator_le.
  intros [paid tie]. split; [|exact tie]. simpl in paid. intros free. rewrite free in paid. lra.
Qed.

(** * Rewards hardly move *)

Lemma noise_cost c eta opt opt' earned earned' :
  c <= 1 -> 0 <= eta -> 0 <= opt <= opt' -> 0 <= earned -> earned' <= (1 + eta) * earned ->
  earned' >= c * opt' -> earned >= (c - eta) * opt.
Proof.
  intros share eta_nonneg optima earned_nonneg raised earns.
  destruct (Rle_dec c 0) as [nothing | something]; [nra|].
  assert (c * opt <= c * opt') by nra. assert (0 <= eta * (1 - c + eta) * opt) by
    (repeat apply Rmult_le_pos; lra).
  apply Rle_ge, Rmult_le_reg_l with (1 + eta); lra.
Qed.

Section Noisy.
Variables (sale : Sale) (eta : R) (U : nat -> R).
Hypotheses (paid : forall t, In t (bids sale) -> pi sale t >= 0) (eta_pos : 0 < eta).
Hypothesis U_range : forall t, In t (bids sale) -> 0 <= U t <= 1.
Local Notation noisy := (with_noise sale eta U).

Lemma noisy_reward t : In t (bids sale) ->
  0 <= pi sale t <= pi noisy t /\ pi noisy t <= (1 + eta) * pi sale t.
Proof.
  intros bid. pose proof (paid t bid). specialize (U_range t bid). simpl.
  assert (0 <= eta * U t <= eta) by nra. nra.
Qed.

Lemma noisy_in_range : in_range sale -> in_range noisy.
Proof. intros ranges. split; [|apply ranges]. intros t bid%noisy_reward. lra. Qed.

Lemma noisy_OPT : is_stock sale (b sale) -> 0 <= OPT sale <= OPT noisy.
Proof.
  intros stocked. split; [now apply optimum_nonneg|]. apply optimum_at_most; [assumption|].
  intros x allowed. eapply Rle_trans; [|apply (value_le_optimum noisy _ _ x), allowed].
  apply sum_le. intros t bid. apply Rmult_le_compat_r; [now apply allowed | now apply noisy_reward].
Qed.

End Noisy.

Theorem noise : Noise.
Proof.
  intros sale eta eta_pos. split; [now apply noise_breaks_ties|].
  intros U x c noisy paid stocked draws share.
  assert (U_range : forall t, In t (bids sale) -> 0 <= U t <= 1) by apply draws.
  pose proof (noisy_reward sale eta U paid eta_pos U_range) as rewards.
  apply noise_cost; [assumption | lra | now apply noisy_OPT | |].
  - apply sum_nonneg. intros t bid. apply Rmult_le_pos; [now apply rewards | now apply draws].
  - unfold value. rewrite <- sum_scale. apply sum_le. intros t bid. rewrite <- Rmult_assoc.
    apply Rmult_le_compat_r; [now apply draws | now apply rewards].
Qed.

(** * From the sale that is seen to the true one *)

Lemma seen_is_alike sale seen eps : in_range sale -> ties_are_broken sale seen eps ->
  in_range seen /\ n seen = n sale /\ m seen = m sale /\ b seen = b sale.
Proof.
  intros ranges [_ [-> | (eta & U & size & U_range & ->)]]; [auto|].
  pose proof (proj1 ranges) as paid. split; [apply noisy_in_range; auto; lra | auto].
Qed.

Theorem paid_by_true_rewards sale seen eps c (accepted : list nat -> list nat) :
  in_range sale -> is_stock sale (b sale) -> ties_are_broken sale seen eps -> 0 <= eps -> c <= 1 ->
  (forall order, In order (orders (n sale)) -> incl (accepted order) (bids sale)) ->
  mean (orders (n sale)) (fun order => sum (accepted order) (pi seen)) >= c * OPT seen ->
  mean (orders (n sale)) (fun order => sum (accepted order) (pi sale)) >= (c - eps / 2) * OPT sale.
Proof.
  intros ranges stocked [_ noise] eps_nonneg share real_bids earns.
  assert (opt_nonneg : 0 <= OPT sale) by now apply optimum_nonneg.
  destruct noise as [-> | (eta & U & size & U_range & ->)]; [nra|].
  pose proof (proj1 ranges) as paid.
  pose proof (noisy_reward sale eta U paid (proj1 size) (fun t _ => U_range t)) as rewards.
  apply Rge_trans with ((c - eta) * OPT sale); [|nra]. revert earns.
  apply noise_cost; [assumption | lra | apply noisy_OPT; auto; lra | |].
  - apply mean_nonneg. intros order possible. apply sum_nonneg. intros t taken.
    now apply rewards, (real_bids order).
  - rewrite <- mean_scale. apply mean_le. intros order possible.
    rewrite <- sum_scale. apply sum_le. intros t taken. now apply rewards, (real_bids order).
Qed.
