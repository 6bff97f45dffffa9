(** The number of heads in N tosses of a fair coin, by Pascal's rule. *)
From Coq Require Import Reals Lra Lia Arith.
Open Scope R_scope.

(** The mean of [f heads]. One more toss adds a head, or does not. *)
Fixpoint binomial_mean (N : nat) (f : nat -> R) : R :=
  match N with
  | O => f O
  | S N => (binomial_mean N (fun heads => f (S heads)) + binomial_mean N f) / 2
  end.

Lemma binomial_mean_le N : forall f g,
  (forall heads, (heads <= N)%nat -> f heads <= g heads) -> binomial_mean N f <= binomial_mean N g.
Proof.
  induction N as [|N IH]; intros f g below; simpl.
  - apply below. lia.
  - apply Rmult_le_compat_r; [lra|].
    apply Rplus_le_compat; apply IH; intros heads in_range; apply below; lia.
Qed.

Lemma binomial_mean_ext N f g :
  (forall heads, (heads <= N)%nat -> f heads = g heads) -> binomial_mean N f = binomial_mean N g.
Proof.
  intros same.
  apply Rle_antisym; apply binomial_mean_le; intros heads in_range; rewrite same; auto; lra.
Qed.

Lemma binomial_mean_const N c : binomial_mean N (fun _ => c) = c.
Proof. induction N as [|N IH]; simpl; lra. Qed.

Lemma binomial_mean_minus N : forall f g,
  binomial_mean N (fun heads => f heads - g heads) = binomial_mean N f - binomial_mean N g.
Proof.
  induction N as [|N IH]; intros f g; simpl; [reflexivity|].
  rewrite !IH. lra.
Qed.

(** Exchanging heads and tails changes no mean. *)
Lemma binomial_mean_tails N : forall f,
  binomial_mean N (fun heads => f (N - heads)%nat) = binomial_mean N f.
Proof.
  induction N as [|N IH]; intros f; [reflexivity|].
  cbn [binomial_mean]. rewrite <- (IH f), <- (IH (fun heads => f (S heads))), Rplus_comm.
  do 2 f_equal. apply binomial_mean_ext. intros heads in_range. f_equal. lia.
Qed.

(** * The chance of at least j heads *)

Definition at_least (N j : nat) : R := binomial_mean N (fun heads => if j <=? heads then 1 else 0).

Lemma at_least_step N j : at_least (S N) (S j) = (at_least N j + at_least N (S j)) / 2.
Proof. reflexivity. Qed.

Lemma at_least_none N : at_least N 0 = 1.
Proof. exact (binomial_mean_const N 1). Qed.

Lemma at_least_nonneg N j : 0 <= at_least N j.
Proof.
  rewrite <- (binomial_mean_const N 0). apply binomial_mean_le.
  intros heads _. destruct (j <=? heads); lra.
Qed.

(** There are at least i heads, or else at least j tails. *)
Lemma at_least_complement N i j : (i + j = N + 1)%nat -> at_least N i = 1 - at_least N j.
Proof.
  intros complementary. unfold at_least.
  rewrite <- (binomial_mean_const N 1) at 1. rewrite <- binomial_mean_minus.
  rewrite <- binomial_mean_tails. apply binomial_mean_ext. intros heads in_range.
  destruct (Nat.leb_spec i (N - heads)), (Nat.leb_spec j heads); lia || lra.
Qed.

Lemma at_least_half N j : (2 * j = N + 1)%nat -> at_least N j = 1 / 2.
Proof.
  intros middle. assert (symmetric : at_least N j = 1 - at_least N j).
  { apply at_least_complement. lia. }
  lra.
Qed.

(** There are at least j heads when the heads outnumber the tails by more than this margin. *)
Definition margin (N j : nat) : R := 2 * INR j - 1 - INR N.

Lemma margin_nonneg N j : (N < 2 * j)%nat -> 0 <= margin N j.
Proof.
  intros above. apply le_INR in above. rewrite S_INR, mult_INR in above.
  unfold margin. simpl in above. lra.
Qed.

Lemma margin_middle N j : (2 * j = N + 1)%nat -> margin N j = 0.
Proof.
  intros middle. apply (f_equal INR) in middle. rewrite plus_INR, mult_INR in middle.
  unfold margin. simpl in middle. lra.
Qed.

Lemma margin_after_head N j : margin N j = margin (S N) (S j) - 1.
Proof. unfold margin. rewrite !S_INR. ring. Qed.

Lemma margin_after_tail N j : margin N j = margin (S N) j + 1.
Proof. unfold margin. rewrite S_INR. ring. Qed.
