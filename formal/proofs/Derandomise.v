(** A seed does not help. Let a strategy accept, of each bid, the fraction that the algorithm
    accepts in expectation. The constraints and the earnings are linear, so this strategy is
    feasible, and earns what the algorithm earns in expectation. *)
From Coq Require Import FunctionalExtensionality.
From OLP.statements Require Export Online.
From OLP.proofs Require Export Sums.

Section Expectations.
Variable space : Randomness.
Implicit Types f g : Seed space -> R.

Definition expects f (e : R) : Prop := integrable space f /\ expectation space f = e.

Lemma expects_ext f g e e' : expects f e -> (forall s, f s = g s) -> e = e' -> expects g e'.
Proof. now intros known <-%functional_extensionality <-. Qed.

Lemma expects_combination c f g e e' :
  expects f e -> expects g e' -> expects (fun s => c * f s + g s) (c * e + e').
Proof. intros [f_integrable <-] [g_integrable <-]. now apply of_combination. Qed.

Lemma expects_sum {A} (l : list A) (weight : A -> R) (f : Seed space -> A -> R) (e : A -> R) :
  (forall x, expects (fun s => f s x) (e x)) ->
  expects (fun s => sum l (fun x => weight x * f s x)) (sum l (fun x => weight x * e x)).
Proof.
  intros termwise. induction l as [|x l IH]; simpl; [apply of_constant|].
  now apply expects_combination.
Qed.

Lemma expects_mean {A} (l : list A) (f : Seed space -> A -> R) (e : A -> R) :
  (forall x, expects (fun s => f s x) (e x)) -> expects (fun s => mean l (f s)) (mean l e).
Proof.
  intros termwise. apply (expects_ext _ _ _ _ (expects_sum l (fun _ => / length l) f e termwise)).
  - intros s. rewrite sum_scale. apply Rmult_comm.
  - rewrite sum_scale. apply Rmult_comm.
Qed.

Lemma expects_at_most f e c : expects f e -> (forall s, f s <= c) -> e <= c.
Proof.
  intros known bounded.
  destruct (expects_combination (-1) _ _ _ _ known (of_constant space c)) as [gap_integrable gap].
  apply of_nonnegative in gap_integrable; [lra|]. intros s. specialize (bounded s). lra.
Qed.

End Expectations.

Definition mean_strategy (algorithm : Algorithm) : Strategy :=
  fun n m b earlier bid =>
  expectation (randomness algorithm) (fun s => strategy_of algorithm s n m b earlier bid).

Section MeanStrategy.
Variables (algorithm : Algorithm) (size : nat) (B : R) (sale : Sale).
Hypotheses (online : is_online algorithm size B) (sized : has_size sale size B).

Lemma mean_decision order t :
  expects (randomness algorithm) (fun s => decision (strategy_of algorithm s) sale order t)
    (decision (mean_strategy algorithm) sale order t).
Proof.
  split; [|reflexivity]. unfold decision. destruct sized as [-> _]. apply online.
Qed.

Theorem mean_strategy_feasible order : In order (orders (n sale)) ->
  feasible sale (bids sale) (b sale) (decision (mean_strategy algorithm) sale order).
Proof.
  intros possible. pose proof (fun s => proj2 online s sale order sized possible) as each_seed.
  split.
  - intros t is_bid. split.
    + apply of_nonnegative; [apply mean_decision|]. intros s. now apply (each_seed s).
    + apply (expects_at_most _ _ _ _ (mean_decision order t)). intros s. now apply (each_seed s).
  - intros i is_resource.
    eapply expects_at_most; [apply (expects_sum _ _ _ _ _ (mean_decision order))|].
    intros s. now apply (each_seed s).
Qed.

Theorem mean_strategy_earns :
  expected_earnings algorithm sale =
  mean (orders (n sale)) (fun order =>
    value sale (bids sale) (decision (mean_strategy algorithm) sale order)).
Proof.
  apply (expects_mean _ _
    (fun s order => value sale (bids sale) (decision (strategy_of algorithm s) sale order))).
  intros order. apply (expects_sum _ _ _ _ _ (mean_decision order)).
Qed.

End MeanStrategy.
