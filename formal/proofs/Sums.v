(** Finite sums and means, and the small facts about numbers and lists that every proof uses. *)
From Coq Require Export Lra Lia Classical.
From OLP.statements Require Export Chance.

(** * Numbers *)

Lemma div_le x y z : 0 < z -> x <= y * z -> x / z <= y.
Proof.
  intros z_pos bound. apply Rmult_le_reg_r with z; [assumption|].
  replace (x / z * z) with x by (field; lra). assumption.
Qed.

Lemma le_div x y z : 0 < z -> x * z <= y -> x <= y / z.
Proof.
  intros z_pos bound. apply Rmult_le_reg_r with z; [assumption|].
  replace (y / z * z) with y by (field; lra). assumption.
Qed.

Lemma div_nonneg x y : 0 <= x -> 0 <= y -> 0 <= x / y.
Proof.
  intros x_nonneg [y_pos | <-].
  - apply le_div; lra.
  - unfold Rdiv. rewrite Rinv_0. lra.
Qed.

Lemma ceiling_spec x : 0 <= x -> x <= ceiling x < x + 1.
Proof.
  intros x_nonneg. destruct (archimed (- x)) as [above close].
  assert (not_negative : (-1 < 1 - up (- x))%Z) by (apply lt_IZR; rewrite minus_IZR; lra).
  unfold ceiling. rewrite INR_IZR_INZ, Z2Nat.id, minus_IZR by lia. lra.
Qed.

Lemma ceiling_eq x (k : nat) : 0 <= x -> k - 1 < x <= k -> ceiling x = k.
Proof.
  intros x_nonneg between. pose proof (ceiling_spec x x_nonneg) as rounded.
  apply Nat.le_antisymm; apply Nat.lt_succ_r, INR_lt; rewrite S_INR; lra.
Qed.

Lemma supremum_is_lub set : bound set -> (exists x, set x) -> is_lub set (supremum set).
Proof.
  intros bounded inhabited. unfold supremum.
  destruct ClassicalDedekindReals.sig_not_dec as [has_one | has_none]; [|tauto].
  destruct (NNPP _ has_one). apply proj2_sig.
Qed.

Lemma supremum_attained (set : R -> Prop) top :
  set top -> (forall x, set x -> x <= top) -> supremum set = top.
Proof.
  intros member largest.
  destruct (supremum_is_lub set) as [upper least]; [now exists top | now exists top |].
  apply Rle_antisym; [exact (least top largest) | exact (upper top member)].
Qed.

(** * Truth values *)

Lemma holds_spec (claim : Prop) : Bool.reflect claim (holds claim).
Proof.
  unfold holds. destruct ClassicalDedekindReals.sig_not_dec; constructor; tauto.
Qed.

Lemma holds_true (claim : Prop) : claim -> holds claim = true.
Proof. now destruct (holds_spec claim). Qed.

Lemma holds_false (claim : Prop) : ~ claim -> holds claim = false.
Proof. now destruct (holds_spec claim). Qed.

Lemma holds_iff (P Q : Prop) : (P <-> Q) -> holds P = holds Q.
Proof. destruct (holds_spec P), (holds_spec Q); tauto. Qed.

Lemma indicator_cases (claim : Prop) :
  claim /\ indicator claim = 1 \/ ~ claim /\ indicator claim = 0.
Proof. unfold indicator. destruct (holds_spec claim); tauto. Qed.

Lemma indicator_true (claim : Prop) : claim -> indicator claim = 1.
Proof. destruct (indicator_cases claim); tauto. Qed.

Lemma indicator_false (claim : Prop) : ~ claim -> indicator claim = 0.
Proof. destruct (indicator_cases claim); tauto. Qed.

Lemma indicator_range claim : 0 <= indicator claim <= 1.
Proof. destruct (indicator_cases claim) as [[_ ->] | [_ ->]]; lra. Qed.

Lemma indicator_le (P Q : Prop) : (P -> Q) -> indicator P <= indicator Q.
Proof. unfold indicator. destruct (holds_spec P), (holds_spec Q); try lra; tauto. Qed.

Lemma indicator_iff (P Q : Prop) : (P <-> Q) -> indicator P = indicator Q.
Proof. intros same. unfold indicator. now rewrite (holds_iff P Q). Qed.

Section OneList.
Context {A : Type}.
Implicit Types (l : list A) (f g : A -> R).

(** * The two ends of a list *)

Lemma in_firstn k l x : In x (firstn k l) -> In x l.
Proof. intros member. rewrite <- (firstn_skipn k l). apply in_or_app. now left. Qed.

Lemma in_skipn k l x : In x (skipn k l) -> In x l.
Proof. intros member. rewrite <- (firstn_skipn k l). apply in_or_app. now right. Qed.

Lemma firstn_add j k l : firstn (j + k) l = firstn j l ++ firstn k (skipn j l).
Proof.
  revert l. induction j as [|j IH]; intros [|x l]; simpl; try reflexivity.
  - now rewrite firstn_nil.
  - now rewrite IH.
Qed.

Lemma in_filter (test : A -> Prop) l x :
  In x (filter (fun y => holds (test y)) l) <-> In x l /\ test x.
Proof. rewrite filter_In. destruct (holds_spec (test x)); intuition discriminate. Qed.

Lemma NoDup_firstn k l : NoDup l -> NoDup (firstn k l).
Proof.
  intros distinct. revert k.
  induction distinct as [|x l fresh _ IH]; intros [|k]; simpl; constructor.
  - intros again. apply fresh, (in_firstn k), again.
  - apply IH.
Qed.

(** * Sums *)

Lemma sum_le l f g : (forall x, In x l -> f x <= g x) -> sum l f <= sum l g.
Proof.
  induction l as [|x l IH]; simpl; intros termwise; [lra|]. apply Rplus_le_compat; auto.
Qed.

Lemma sum_ext l f g : (forall x, In x l -> f x = g x) -> sum l f = sum l g.
Proof. induction l as [|x l IH]; simpl; intros termwise; [lra|]. f_equal; auto. Qed.

Lemma sum_plus l f g : sum l (fun x => f x + g x) = sum l f + sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_minus l f g : sum l (fun x => f x - g x) = sum l f - sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_opp l f : sum l (fun x => - f x) = - sum l f.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale l c f : sum l (fun x => c * f x) = c * sum l f.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale_r l c f : sum l (fun x => f x * c) = sum l f * c.
Proof. induction l; simpl; lra. Qed.

Lemma sum_const l c : sum l (fun _ => c) = length l * c.
Proof. induction l; cbn [length sum]; [simpl | rewrite S_INR]; lra. Qed.

Lemma sum_zero l f : (forall x, In x l -> f x = 0) -> sum l f = 0.
Proof. intros zero. rewrite (sum_ext l f _ zero), sum_const. lra. Qed.

Lemma sum_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= sum l f.
Proof. intros nonneg. apply sum_le in nonneg. rewrite sum_const in nonneg. lra. Qed.

Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
Proof. induction l; simpl; lra. Qed.

Lemma sum_split k l f : sum l f = sum (firstn k l) f + sum (skipn k l) f.
Proof. now rewrite <- sum_app, firstn_skipn. Qed.

Lemma sum_perm l l' f : Permutation l l' -> sum l f = sum l' f.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_filter l (test : A -> Prop) f :
  sum (filter (fun x => holds (test x)) l) f = sum l (fun x => f x * indicator (test x)).
Proof.
  unfold indicator. induction l as [|x l IH]; simpl; [lra|]. destruct holds; simpl; lra.
Qed.

Lemma term_le_sum l f x : (forall y, In y l -> 0 <= f y) -> In x l -> f x <= sum l f.
Proof.
  induction l as [|y l IH]; simpl; intros nonneg member; [contradiction|].
  assert (0 <= f y) by auto. assert (0 <= sum l f) by (apply sum_nonneg; auto).
  destruct member as [<- | later]; [lra|]. assert (f x <= sum l f) by auto. lra.
Qed.

(** A sum in which only the term of x is left. *)
Lemma sum_single l f x : NoDup l -> In x l -> sum l (fun y => indicator (y = x) * f y) = f x.
Proof.
  induction 1 as [|y l fresh _ IH]; simpl; [contradiction|]. intros [-> | later].
  - rewrite indicator_true, sum_zero; [lra | | reflexivity].
    intros y member. rewrite indicator_false by congruence. lra.
  - rewrite IH, indicator_false by congruence. lra.
Qed.

(** * Means *)

Lemma mean_le l f g : (forall x, In x l -> f x <= g x) -> mean l f <= mean l g.
Proof.
  intros termwise. apply sum_le in termwise. unfold mean.
  pose proof (div_nonneg (sum l g - sum l f) (length l) ltac:(lra) (pos_INR _)). lra.
Qed.

Lemma mean_ext l f g : (forall x, In x l -> f x = g x) -> mean l f = mean l g.
Proof. intros termwise. unfold mean. now rewrite (sum_ext l f g). Qed.

Lemma mean_plus l f g : mean l (fun x => f x + g x) = mean l f + mean l g.
Proof. unfold mean. rewrite sum_plus. lra. Qed.

Lemma mean_minus l f g : mean l (fun x => f x - g x) = mean l f - mean l g.
Proof. unfold mean. rewrite sum_minus. lra. Qed.

Lemma mean_scale l c f : mean l (fun x => c * f x) = c * mean l f.
Proof. unfold mean. rewrite sum_scale. lra. Qed.

Lemma mean_const l c : l <> [] -> mean l (fun _ => c) = c.
Proof.
  intros inhabited. unfold mean. rewrite sum_const. field.
  apply not_0_INR. now rewrite length_zero_iff_nil.
Qed.

Lemma mean_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= mean l f.
Proof. intros nonneg. apply div_nonneg; [now apply sum_nonneg | apply pos_INR]. Qed.

Lemma mean_at_most l f c : l <> [] -> (forall x, In x l -> f x <= c) -> mean l f <= c.
Proof. intros inhabited bounded. rewrite <- (mean_const l c inhabited). now apply mean_le. Qed.

Lemma mean_at_least l f c : l <> [] -> (forall x, In x l -> c <= f x) -> c <= mean l f.
Proof. intros inhabited bounded. rewrite <- (mean_const l c inhabited). now apply mean_le. Qed.

Lemma mean_perm l l' f : Permutation l l' -> mean l f = mean l' f.
Proof.
  intros same. unfold mean. now rewrite (sum_perm _ _ f same), (Permutation_length same).
Qed.

End OneList.

(** * Two lists *)

Lemma sum_map {A B} (l : list A) (g : A -> B) f : sum (map g l) f = sum l (fun x => f (g x)).
Proof. induction l; simpl; lra. Qed.

Lemma mean_map {A B} (l : list A) (g : A -> B) f : mean (map g l) f = mean l (fun x => f (g x)).
Proof. unfold mean. now rewrite sum_map, map_length. Qed.

Lemma sum_flat_map {A B} (l : list A) (g : A -> list B) f :
  sum (flat_map g l) f = sum l (fun x => sum (g x) f).
Proof. induction l as [|x l IH]; simpl; now rewrite ?sum_app, ?IH. Qed.

Lemma sum_prod {A B} (l : list A) (k : list B) f :
  sum (list_prod l k) f = sum l (fun x => sum k (fun y => f (x, y))).
Proof. induction l as [|x l IH]; simpl; now rewrite ?sum_app, ?sum_map, ?IH. Qed.

Lemma sum_swap {A B} (l : list A) (k : list B) f :
  sum l (fun x => sum k (fun y => f x y)) = sum k (fun y => sum l (fun x => f x y)).
Proof.
  induction l as [|x l IH]; simpl.
  - now rewrite sum_zero.
  - now rewrite sum_plus, IH.
Qed.

Lemma mean_sum {A B} (l : list A) (k : list B) f :
  mean l (fun x => sum k (fun y => f x y)) = sum k (fun y => mean l (fun x => f x y)).
Proof. unfold mean, Rdiv. now rewrite sum_swap, sum_scale_r. Qed.

Lemma mean_swap {A B} (l : list A) (k : list B) f :
  mean l (fun x => mean k (fun y => f x y)) = mean k (fun y => mean l (fun x => f x y)).
Proof.
  unfold mean, Rdiv. rewrite !sum_scale_r, (sum_swap l k f). ring.
Qed.

Lemma sum_seq_last k f : sum (seq 0 (S k)) f = sum (seq 0 k) f + f k.
Proof. rewrite seq_S, sum_app. simpl. lra. Qed.

Lemma seq_inhabited start k : (0 < k)%nat -> seq start k <> [].
Proof. destruct k; [lia | discriminate]. Qed.

(** * Taking one member out of a bag *)

Notation without := (remove Nat.eq_dec).

Lemma without_perm x bag : NoDup bag -> In x bag -> Permutation (x :: without x bag) bag.
Proof.
  induction 1 as [|y bag fresh _ IH]; simpl; [contradiction|]. intros member.
  destruct (Nat.eq_dec x y) as [-> | different].
  - now rewrite notin_remove.
  - rewrite perm_swap. constructor. apply IH. destruct member; congruence.
Qed.

Lemma without_NoDup x bag : NoDup bag -> NoDup (without x bag).
Proof. intros distinct. rewrite <- remove_alt. now apply NoDup_filter. Qed.

Lemma without_length x bag k :
  NoDup bag -> In x bag -> length bag = S k -> length (without x bag) = k.
Proof.
  intros distinct member. rewrite <- (Permutation_length (without_perm x bag distinct member)).
  simpl. lia.
Qed.

Lemma sum_without x bag f : NoDup bag -> In x bag -> sum (without x bag) f = sum bag f - f x.
Proof.
  intros distinct member. rewrite <- (sum_perm _ _ f (without_perm x bag distinct member)).
  simpl. lra.
Qed.

(** * The words that rest on the library *)

Theorem names_are_right : Names_are_right.
Proof.
  split; [|split].
  - intros claim. now destruct (holds_spec claim).
  - exact ceiling_spec.
  - intros set member top inside bounded.
    destruct (supremum_is_lub set) as [above least]; [now exists top | now exists member |].
    split; [now apply above | now apply least].
Qed.
