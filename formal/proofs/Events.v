(** Chances: the union bound, and Markov's inequality. *)
From OLP.proofs Require Export Exponential.

Section Events.
Context {A : Type}.
Variable outcomes : list A.
Implicit Types P Q : A -> Prop.

Lemma chance_nonneg P : 0 <= chance outcomes P.
Proof. apply mean_nonneg. intros x _. apply indicator_range. Qed.

Lemma chance_le P Q :
  (forall x, In x outcomes -> P x -> Q x) -> chance outcomes P <= chance outcomes Q.
Proof. intros implies. apply mean_le. intros x possible. now apply indicator_le, implies. Qed.

(** To bound the chance of an event, bound that of a wider one. *)
Lemma chance_within Q P d :
  (forall x, In x outcomes -> P x -> Q x) -> chance outcomes Q <= d -> chance outcomes P <= d.
Proof. intros implies. apply Rle_trans. now apply chance_le. Qed.

Lemma chance_never P d : (forall x, In x outcomes -> ~ P x) -> 0 <= d -> chance outcomes P <= d.
Proof.
  intros never d_nonneg. unfold chance, mean. rewrite sum_zero; [lra|].
  intros x possible. now apply indicator_false, never.
Qed.

Lemma chance_not P : outcomes <> [] -> chance outcomes (fun x => ~ P x) = 1 - chance outcomes P.
Proof.
  intros inhabited. rewrite <- (mean_const outcomes 1 inhabited). unfold chance.
  rewrite <- mean_minus. apply mean_ext. intros x _. unfold indicator.
  destruct (holds_spec (P x)), (holds_spec (~ P x)); try lra; tauto.
Qed.

Lemma chance_at_most_1 P : outcomes <> [] -> chance outcomes P <= 1.
Proof. intros inhabited. apply mean_at_most; [assumption|]. intros x _. apply indicator_range. Qed.

(** An event is likely if it can fail only when a rare one happens. *)
Lemma likely_unless (bad good : A -> Prop) d :
  outcomes <> [] -> (forall x, In x outcomes -> ~ bad x -> good x) ->
  chance outcomes bad <= d -> chance outcomes good >= 1 - d.
Proof.
  intros inhabited otherwise rare. apply chance_le in otherwise.
  rewrite chance_not in otherwise by assumption. lra.
Qed.

Lemma chance_or P Q :
  chance outcomes (fun x => P x \/ Q x) <= chance outcomes P + chance outcomes Q.
Proof.
  unfold chance. rewrite <- mean_plus. apply mean_le. intros x _. unfold indicator.
  destruct (holds_spec (P x)), (holds_spec (Q x)), (holds_spec (P x \/ Q x)); try lra; tauto.
Qed.

Lemma chance_and P Q :
  outcomes <> [] ->
  chance outcomes P + chance outcomes Q - 1 <= chance outcomes (fun x => P x /\ Q x).
Proof.
  intros inhabited. rewrite <- (mean_const outcomes 1 inhabited). unfold chance.
  rewrite <- mean_plus, <- mean_minus. apply mean_le. intros x _. unfold indicator.
  destruct (holds_spec (P x)), (holds_spec (Q x)), (holds_spec (P x /\ Q x)); try lra; tauto.
Qed.

Theorem union_bound {B} (cases : list B) (bad : B -> A -> Prop) d :
  (forall c, In c cases -> chance outcomes (bad c) <= d) ->
  chance outcomes (fun x => exists c, In c cases /\ bad c x) <= length cases * d.
Proof.
  intros rare. rewrite <- sum_const. apply sum_le in rare. refine (Rle_trans _ _ _ _ rare).
  unfold chance. rewrite <- mean_sum. apply mean_le. intros x _.
  destruct (indicator_cases (exists c, In c cases /\ bad c x))
    as [[(c & listed & happens) ->] | [_ ->]].
  - rewrite <- (indicator_true _ happens).
    apply (term_le_sum cases (fun c => indicator (bad c x))); [|assumption].
    intros; apply indicator_range.
  - apply sum_nonneg. intros; apply indicator_range.
Qed.

(** Markov's inequality, for exp X: it is never negative, and at least exp d when X >= d. *)
Theorem markov_exp (X : A -> R) c d :
  mean outcomes (fun x => exp (X x)) <= exp c -> chance outcomes (fun x => d <= X x) <= exp (c - d).
Proof.
  intros moment. apply Rle_trans with (mean outcomes (fun x => exp (- d) * exp (X x))).
  - apply mean_le. intros x _. rewrite <- exp_plus.
    destruct (indicator_cases (d <= X x)) as [[large ->] | [_ ->]]; [|apply exp_nonneg].
    pose proof (exp_tangent (- d + X x)). lra.
  - rewrite mean_scale. unfold Rminus. rewrite exp_plus. pose proof (exp_pos (- d)). nra.
Qed.

End Events.
