(** Means with unequal weights: over coins, and over the proposals of primal rounding.
    All that we use of them is that they are linear, and keep inequalities. *)
From OLP.statements Require Export AnyStock.
From OLP.proofs Require Export Draws.

Record is_average {A} (E : (A -> R) -> R) (possible : A -> Prop) : Prop := {
  average_le f g : (forall x, possible x -> f x <= g x) -> E f <= E g;
  average_plus f g : E (fun x => f x + g x) = E f + E g;
  average_scale c f : E (fun x => c * f x) = c * E f;
  average_const c : E (fun _ => c) = c }.
Arguments average_le {A E possible}.
Arguments average_plus {A E possible}.
Arguments average_scale {A E possible}.
Arguments average_const {A E possible}.

Section OneAverage.
Context {A} {E : (A -> R) -> R} {possible : A -> Prop} (average : is_average E possible).

Lemma average_ext f g : (forall x, possible x -> f x = g x) -> E f = E g.
Proof. intros same. apply Rle_antisym; apply (average_le average); intros x ->%same; lra. Qed.

Lemma average_nonneg f : (forall x, possible x -> 0 <= f x) -> 0 <= E f.
Proof. intros nonneg. rewrite <- (average_const average 0). now apply (average_le average). Qed.

Lemma average_sum {B} (l : list B) f :
  E (fun x => sum l (fun i => f i x)) = sum l (fun i => E (f i)).
Proof.
  induction l as [|i l IH]; simpl; [apply (average_const average)|].
  now rewrite (average_plus average), IH.
Qed.

End OneAverage.

Lemma certain {A} (x : A) (possible : A -> Prop) : possible x -> is_average (fun f => f x) possible.
Proof. split; auto. Qed.

(** Toss a coin of probability p, and on heads apply [change] to the outcome. *)
Lemma after_a_coin {A} E (before after : A -> Prop) p (change : A -> A) :
  is_average E before -> 0 <= p <= 1 -> (forall x, before x -> after x /\ after (change x)) ->
  is_average (fun f => p * E (fun x => f (change x)) + (1 - p) * E f) after.
Proof.
  intros average p_range kept. split.
  - intros f g below.
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); apply (average_le average);
      intros x possible%kept; now apply below.
  - intros f g. rewrite !(average_plus average). lra.
  - intros c f. rewrite !(average_scale average). lra.
  - intros c. rewrite (average_const average). lra.
Qed.

Lemma mean_of_averages {A B} (cases : list B) (E : B -> (A -> R) -> R) possible :
  cases <> [] -> (forall case, In case cases -> is_average (E case) possible) ->
  is_average (fun f => mean cases (fun case => E case f)) possible.
Proof.
  intros inhabited each. split; intros.
  - apply mean_le. intros case average%each. now apply (average_le average).
  - rewrite <- mean_plus. apply mean_ext. intros case average%each. apply average.
  - rewrite <- mean_scale. apply mean_ext. intros case average%each. apply average.
  - rewrite <- (mean_const cases c inhabited) at 1.
    apply mean_ext. intros case average%each. apply average.
Qed.

Lemma rate_range (n B : nat) : 1 <= B <= n -> 0 <= B / n <= 1.
Proof. intros sizes. split; [apply le_div | apply div_le]; lra. Qed.

Lemma heads_average k p :
  0 <= p <= 1 -> is_average (mean_of_heads k p) (fun z => exists j, z = INR j).
Proof.
  intros p_range. induction k as [|k IH].
  - apply (certain 0). now exists O.
  - apply (after_a_coin _ _ _ p (fun z => z + 1) IH p_range). intros z (j & ->).
    split; [now exists j | exists (S j); now rewrite S_INR].
Qed.

(** * The proposals *)

Section Proposals.
Context {sale : Sale} {x : Solution} (solves : solves_for_rounding sale x).

Lemma subset_of_bids S S' : set_of_bids sale S -> NoDup S' -> incl S' S -> set_of_bids sale S'.
Proof. intros [_ real_bids] distinct inside. split; [assumption | now apply incl_tran with S]. Qed.

Lemma smaller_bag bag t : set_of_bids sale bag -> set_of_bids sale (without t bag).
Proof.
  intros is_set. apply (subset_of_bids bag); [trivial | apply without_NoDup, is_set|].
  apply without_incl.
Qed.

Lemma coin_range bag t : set_of_bids sale bag -> In t bag -> 0 <= x bag t <= 1.
Proof. intros is_set. apply (solves bag is_set). Qed.

Lemma coins_of_last t later : forall earlier f,
  let p := x (earlier ++ later ++ [t]) t in
  mean_over_coins x earlier (later ++ [t]) f =
  p * mean_over_coins x earlier later (fun proposed => f (proposed ++ [t])) +
  (1 - p) * mean_over_coins x earlier later f.
Proof.
  induction later as [|u later IH]; intros earlier f; simpl; [reflexivity|].
  rewrite !IH, <- app_assoc. simpl. lra.
Qed.

(** Time runs backwards. The last arrival is a random member of the bag, its coin depends only on
    the bag, and the earlier arrivals are the rest of the bag in random order. *)
Theorem draw_the_last k bag f : set_of_bids sale bag -> length bag = S k ->
  mean_given_bag x bag f =
  mean bag (fun t =>
    x bag t * mean_given_bag x (without t bag) (fun proposed => f (proposed ++ [t])) +
    (1 - x bag t) * mean_given_bag x (without t bag) f).
Proof.
  intros is_set size. pose proof (proj1 is_set) as distinct.
  assert (backwards : forall bag f, NoDup bag -> mean_given_bag x bag f =
            mean (draws (length bag) bag) (fun order => mean_over_coins x [] (rev order) f)).
  { intros bag' f' distinct'. symmetry.
    apply (mean_rearranged _ _ (@rev _) (@rev _) (fun order => mean_over_coins x [] order f'));
      trivial.
    intros order _. split; [symmetry; apply Permutation_rev | apply rev_involutive]. }
  rewrite backwards, size, mean_next_draw by assumption. apply mean_ext. intros t member.
  rewrite !backwards, (without_length t bag k), <- !mean_scale, <- mean_plus by auto.
  apply mean_ext. intros order same%draws_spec; auto. cbn [rev]. rewrite coins_of_last.
  rewrite (proj2 (solves bag is_set) (_ ++ _)); trivial.
  simpl. now rewrite <- Permutation_cons_append, <- Permutation_rev, same, without_perm.
Qed.

Lemma empty_bag f : mean_given_bag x [] f = f [].
Proof. exact (mean_no_draw [] (fun order => mean_over_coins x [] order f)). Qed.

(** To prove something of every bag, prove it from the bags with one bid fewer. *)
Lemma bag_induction (P : list nat -> Prop) :
  P [] ->
  (forall k bag, set_of_bids sale bag -> length bag = S k -> bag <> [] ->
     (forall t, In t bag -> P (without t bag) /\ length (without t bag) = k) -> P bag) ->
  forall bag, set_of_bids sale bag -> P bag.
Proof.
  intros empty step bag. remember (length bag) as k eqn:size. symmetry in size. revert bag size.
  induction k as [|k IH]; intros bag size is_set; [now destruct bag|].
  apply (step k); trivial; [now destruct bag|]. intros t member.
  pose proof (proj1 is_set). auto using smaller_bag.
Qed.

Lemma proposals_average bag : set_of_bids sale bag ->
  is_average (mean_given_bag x bag) (fun proposed => incl proposed (bids sale)).
Proof.
  revert bag. apply bag_induction.
  - split; intros; rewrite !empty_bag; auto using incl_nil_l.
  - intros k bag is_set size inhabited IH.
    rewrite (FunctionalExtensionality.functional_extensionality _ _
               (fun f => draw_the_last k bag f is_set size)).
    apply mean_of_averages; [assumption|]. intros t member.
    apply (after_a_coin _ _ _ _ (fun proposed => proposed ++ [t]) (proj1 (IH t member))).
    + now apply coin_range.
    + intros proposed real_bids. apply is_set in member. auto using incl_app, incl_cons, incl_nil_l.
Qed.

End Proposals.
