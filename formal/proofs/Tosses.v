(** Fair coins. Different coins are independent, and the heads among some of them are binomial. *)
From OLP.statements Require Export LowerBound.
From OLP.proofs Require Export Events Binomial.

Lemma tosses_inhabited coins : tosses coins <> [].
Proof.
  induction coins as [|coin others IH]; [discriminate|]. now intros [_ empty]%app_eq_nil.
Qed.
#[export] Hint Resolve tosses_inhabited : core.

Lemma mean_no_toss f : mean (tosses []) f = f [].
Proof. unfold mean. simpl. lra. Qed.

(** The first coin shows heads or tails. *)
Lemma mean_first_toss coin others f :
  mean (tosses (coin :: others)) f =
  (mean (tosses others) (fun heads => f (coin :: heads)) + mean (tosses others) f) / 2.
Proof.
  assert (some : INR (length (tosses others)) <> 0).
  { apply not_0_INR. now rewrite length_zero_iff_nil. }
  unfold mean. cbn [tosses]. rewrite sum_app, sum_map, app_length, map_length, plus_INR.
  field. lra.
Qed.

Lemma heads_are_coins coins : forall heads, In heads (tosses coins) -> incl heads coins.
Proof.
  induction coins as [|coin others IH]; simpl; intros heads.
  - now intros [<- | []].
  - intros [(rest & <- & possible)%in_map_iff | possible]%in_app_or; auto with datatypes.
Qed.

Lemma heads_NoDup coins : NoDup coins -> forall heads, In heads (tosses coins) -> NoDup heads.
Proof.
  induction 1 as [|coin others fresh _ IH]; simpl; intros heads.
  - intros [<- | []]. constructor.
  - intros [(rest & <- & possible)%in_map_iff | possible]%in_app_or; [|auto].
    constructor; [|auto]. intros again. now apply fresh, (heads_are_coins others rest).
Qed.

(** The coins that pass a test can be tossed first, and the others afterwards. *)
Theorem mean_in_two_rounds (test : nat -> bool) coins : forall f,
  let other t := negb (test t) in
  mean (tosses coins) (fun heads => f (filter test heads) (filter other heads)) =
  mean (tosses (filter test coins)) (fun first => mean (tosses (filter other coins)) (f first)).
Proof.
  cbv zeta. induction coins as [|coin others IH]; intros f; [now rewrite !mean_no_toss|].
  rewrite mean_first_toss. cbn [filter]. destruct (test coin); cbn [negb].
  - now rewrite mean_first_toss, (IH (fun first => f (coin :: first))), IH.
  - rewrite (IH (fun first second => f first (coin :: second))), IH, <- mean_plus.
    unfold Rdiv. rewrite Rmult_comm, <- mean_scale.
    apply mean_ext. intros first _. rewrite mean_first_toss. lra.
Qed.

Theorem mean_heads_among (test : nat -> bool) coins : forall f,
  mean (tosses coins) (fun heads => f (length (filter test heads))) =
  binomial_mean (length (filter test coins)) f.
Proof.
  induction coins as [|coin others IH]; intros f; [now rewrite mean_no_toss|].
  rewrite mean_first_toss. cbn [filter]. destruct (test coin); cbn [length binomial_mean].
  - now rewrite (IH (fun k => f (S k))), IH.
  - rewrite IH. lra.
Qed.

Corollary mean_heads coins : forall f,
  mean (tosses coins) (fun heads => f (length heads)) = binomial_mean (length coins) f.
Proof.
  induction coins as [|coin others IH]; intros f; [now rewrite mean_no_toss|].
  rewrite mean_first_toss. cbn [length binomial_mean]. now rewrite (IH (fun k => f (S k))), IH.
Qed.
