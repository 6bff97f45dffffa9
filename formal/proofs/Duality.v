(** Strong duality for any linear program, from Fourier-Motzkin elimination.

    To eliminate a variable, add each lower bound on it to each upper bound. If the inequalities
    that are left can be solved, so can the old ones. So a system either has a solution, or adds
    up to the contradiction 0 <= -1. That is Farkas's lemma, and duality follows from it. *)
From OLP.proofs Require Export Sums.

(** If every lower bound is below every upper bound, some number lies between them. *)
Lemma between {A} (l : list A) (lower upper : A -> Prop) (f : A -> R) :
  (forall x y, In x l -> In y l -> lower x -> upper y -> f x <= f y) ->
  exists z, forall x, In x l -> (lower x -> f x <= z) /\ (upper x -> z <= f x).
Proof.
  induction l as [|u l IH]; intros ordered; [now exists 0|].
  destruct IH as (z & fits); [intros; apply ordered; simpl; auto|].
  destruct (classic (lower u /\ z < f u \/ upper u /\ f u < z)) as [broken | kept].
  - (* The new bound rules z out, and so is the tightest on its side. *)
    exists (f u). intros x [<- | listed]; [lra|]. destruct (fits x listed) as [above below].
    destruct broken as [[is_lower higher] | [is_upper less]]; split; intros kind.
    + specialize (above kind). lra.
    + apply ordered; simpl; auto.
    + apply ordered; simpl; auto.
    + specialize (below kind). lra.
  - exists z. intros x [<- | listed]; [|auto]. split; intros kind; apply Rnot_lt_le; tauto.
Qed.

Section Elimination.
Context {Var : Type}.

(** The inequality "the sum of x_v times [weight v] is at most [limit]". *)
Record Inequality := { weight : Var -> R; limit : R }.

Definition slack (vars : list Var) (x : Var -> R) (e : Inequality) : R :=
  limit e - sum vars (fun v => x v * weight e v).

Definition blend (s : R) (e : Inequality) (t : R) (f : Inequality) : Inequality :=
  {| weight := fun v => s * weight e v + t * weight f v; limit := s * limit e + t * limit f |}.

Lemma slack_blend vars x s e t f :
  slack vars x (blend s e t f) = s * slack vars x e + t * slack vars x f.
Proof. unfold slack. induction vars; simpl in *; lra. Qed.

(** The inequalities without v: those that never had it, and each lower bound plus each upper. *)
Definition eliminate (v : Var) (system : list Inequality) : list Inequality :=
  filter (fun e => holds (weight e v = 0)) system ++
  map (fun '(e, f) => blend (weight f v) e (- weight e v) f)
    (list_prod (filter (fun e => holds (weight e v < 0)) system)
               (filter (fun f => holds (0 < weight f v)) system)).

Lemma in_eliminate v system g :
  In g (eliminate v system) <->
  In g system /\ weight g v = 0 \/
  exists e f, In e system /\ In f system /\ weight e v < 0 < weight f v /\
              g = blend (weight f v) e (- weight e v) f.
Proof.
  unfold eliminate. rewrite in_app_iff, in_filter, in_map_iff. apply or_iff_compat_l. split.
  - intros ([e f] & <- & [low%in_filter high%in_filter]%in_prod_iff). exists e, f. tauto.
  - intros (e & f & e_in & f_in & signs & ->). exists (e, f).
    rewrite in_prod_iff, !in_filter. tauto.
Qed.

(** The inequalities with v in them bound it from below or from above. The eliminated system says
    that each lower bound is below each upper bound, so some value of v lies between. *)
Lemma restore v vars system x : ~ In v vars ->
  (forall g, In g (eliminate v system) -> 0 <= slack vars x g) ->
  exists x', forall e, In e system -> 0 <= slack (v :: vars) x' e.
Proof.
  intros fresh solved.
  destruct (between system (fun e => weight e v < 0) (fun f => 0 < weight f v)
              (fun e => slack vars x e / weight e v)) as (z & fits).
  { intros e f e_in f_in low high.
    assert (added : 0 <= slack vars x (blend (weight f v) e (- weight e v) f))
      by (apply solved, in_eliminate; right; exists e, f; tauto).
    rewrite slack_blend in added. apply le_div; [assumption|].
    replace (_ * weight f v) with (- (weight f v * slack vars x e) / - weight e v) by (field; lra).
    apply div_le; lra. }
  exists (fun u => if holds (u = v) then z else x u). intros e e_in.
  enough (room : z * weight e v <= slack vars x e).
  { unfold slack in *. simpl. rewrite holds_true by reflexivity.
    rewrite (sum_ext _ _ (fun u => x u * weight e u)); [lra|].
    intros u other. now rewrite holds_false by congruence. }
  destruct (Req_dec (weight e v) 0) as [absent | present].
  - rewrite absent, Rmult_0_r. apply solved, in_eliminate. now left.
  - replace (slack vars x e) with (slack vars x e / weight e v * weight e v) by now field.
    destruct (fits e e_in) as [above below].
    destruct (Rdichotomy _ _ present) as [sign | sign];
      [specialize (above sign) | specialize (below sign)]; nra.
Qed.

(** [derived] is any property that survives adding multiples of inequalities. *)
Theorem fourier_motzkin vars : NoDup vars -> forall (derived : Inequality -> Prop) system,
  (forall s e t f, 0 <= s -> 0 <= t -> derived e -> derived f -> derived (blend s e t f)) ->
  (forall e, In e system -> derived e) ->
  (exists x, forall e, In e system -> 0 <= slack vars x e) \/
  (exists e, derived e /\ (forall v, In v vars -> weight e v = 0) /\ limit e < 0).
Proof.
  induction 1 as [|v vars fresh _ IH]; intros derived system closed given.
  - destruct (classic (exists e, In e system /\ limit e < 0)) as [(e & e_in & absurd) | none].
    + right. exists e. simpl. intuition.
    + left. exists (fun _ => 0). intros e e_in. apply Rnot_lt_le. intros negative.
      apply none. exists e. unfold slack in negative. simpl in negative. split; [trivial | lra].
  - destruct (IH (fun e => derived e /\ weight e v = 0) (eliminate v system))
      as [(x & solved) | (e & [is_derived no_v] & no_others & absurd)].
    + intros s e t f s_nonneg t_nonneg [e_derived e_free] [f_derived f_free].
      split; [auto | simpl; rewrite e_free, f_free; lra].
    + intros g [[g_in absent] | (e & f & e_in & f_in & signs & ->)]%in_eliminate; [auto|].
      split; [apply closed; auto; lra | simpl; lra].
    + left. now apply (restore v vars system x).
    + right. exists e. split; [trivial|]. split; [|trivial]. intros u [<- | other]; auto.
Qed.

End Elimination.

(** * Maximise c . x subject to A x <= b and x >= 0 *)

Section Program.
Context {Row Var : Type}.
Variables (rows : list Row) (vars : list Var) (A : Row -> Var -> R) (b : Row -> R) (c : Var -> R).

Definition primal_feasible (x : Var -> R) : Prop :=
  (forall v, In v vars -> 0 <= x v) /\
  (forall r, In r rows -> sum vars (fun v => A r v * x v) <= b r).

(** The prices y pay for [scale] times each reward. With scale 1 they solve the dual. *)
Definition dual_covers (scale : R) (y : Row -> R) : Prop :=
  (forall r, In r rows -> 0 <= y r) /\
  (forall v, In v vars -> scale * c v <= sum rows (fun r => y r * A r v)).

Lemma lp_weak_duality scale x y : primal_feasible x -> dual_covers scale y ->
  scale * sum vars (fun v => c v * x v) <= sum rows (fun r => y r * b r).
Proof.
  intros [x_nonneg fits] [y_nonneg covers].
  apply Rle_trans with (sum vars (fun v => sum rows (fun r => y r * A r v * x v))).
  - rewrite <- sum_scale. apply sum_le. intros v var. rewrite sum_scale_r, <- Rmult_assoc.
    apply Rmult_le_compat_r; auto.
  - rewrite sum_swap. apply sum_le. intros r row.
    erewrite sum_ext by (intros; apply Rmult_assoc). rewrite sum_scale.
    apply Rmult_le_compat_l; auto.
Qed.

(** Farkas's lemma: either some solution earns z, or some prices show that none does. *)
Theorem farkas z : NoDup rows -> NoDup vars ->
  (exists x, primal_feasible x /\ z <= sum vars (fun v => c v * x v)) \/
  (exists scale y, 0 <= scale /\ dual_covers scale y /\ sum rows (fun r => y r * b r) < scale * z).
Proof.
  intros rows_distinct vars_distinct.
  set (goal := {| weight := fun v => - c v; limit := - z |}).
  set (row r := {| weight := A r; limit := b r |}).
  set (sign (v : Var) := {| weight := fun u => - indicator (u = v); limit := 0 |}).
  set (derived (e : Inequality) := exists scale y, 0 <= scale /\ (forall r, 0 <= y r) /\
    (forall v, weight e v <= sum rows (fun r => y r * A r v) - scale * c v) /\
    sum rows (fun r => y r * b r) - scale * z <= limit e).
  destruct (fourier_motzkin vars vars_distinct derived (goal :: map row rows ++ map sign vars))
    as [(x & solved) |
        (e & (scale & y & scale_nonneg & y_nonneg & covers & cheap) & zero & absurd)].
  - (* Adding inequalities adds their multipliers. *)
    intros s e t f s_nonneg t_nonneg (k & y & k_nonneg & y_nonneg & e_weight & e_limit)
      (k' & y' & k'_nonneg & y'_nonneg & f_weight & f_limit).
    assert (linear : forall g, sum rows (fun r => (s * y r + t * y' r) * g r) =
              s * sum rows (fun r => y r * g r) + t * sum rows (fun r => y' r * g r)).
    { intros g. rewrite <- !sum_scale, <- sum_plus. apply sum_ext. intros; lra. }
    exists (s * k + t * k'), (fun r => s * y r + t * y' r). repeat split.
    + nra.
    + intros r. specialize (y_nonneg r). specialize (y'_nonneg r). nra.
    + intros v. rewrite linear. specialize (e_weight v). specialize (f_weight v). simpl. nra.
    + rewrite linear. simpl. nra.
  - (* Each given inequality has one multiplier, or none. *)
    intros e [<- | [(r & <- & listed)%in_map_iff | (v & <- & _)%in_map_iff]%in_app_or].
    + exists 1, (fun _ => 0). repeat split; intros; rewrite ?sum_scale; simpl; lra.
    + exists 0, (fun r' => indicator (r' = r)).
      repeat split; intros; rewrite ?sum_single by trivial; simpl; try lra. apply indicator_range.
    + exists 0, (fun _ => 0). repeat split; intros; rewrite ?sum_scale; simpl; try lra.
      pose proof (indicator_range (v0 = v)). lra.
  - left. exists x. unfold slack in solved. repeat split.
    + intros v var. specialize (solved (sign v) ltac:(auto using in_map with datatypes)).
      simpl in solved. rewrite (sum_ext _ _ (fun u => indicator (u = v) * - x u)) in solved
        by (intros; lra).
      rewrite sum_single in solved by trivial. lra.
    + intros r listed. specialize (solved (row r) ltac:(auto using in_map with datatypes)).
      simpl in solved. erewrite sum_ext by (intros; apply Rmult_comm). lra.
    + specialize (solved goal (in_eq _ _)). simpl in solved.
      rewrite (sum_ext _ _ (fun v => - (c v * x v))), sum_opp in solved by (intros; lra). lra.
  - right. exists scale, y. repeat split; [trivial | trivial | | lra].
    intros v var. specialize (covers v). rewrite zero in covers by trivial. lra.
Qed.

(** Prices that ruled out the supremum would be a smaller upper bound. So it is attained. *)
Lemma best_solution_exists most : NoDup rows -> NoDup vars -> (exists x, primal_feasible x) ->
  (forall x, primal_feasible x -> sum vars (fun v => c v * x v) <= most) ->
  exists x, primal_feasible x /\
    forall x', primal_feasible x' ->
    sum vars (fun v => c v * x' v) <= sum vars (fun v => c v * x v).
Proof.
  intros rows_distinct vars_distinct (x0 & x0_feasible) bounded.
  destruct (completeness
    (fun z => exists x, primal_feasible x /\ z = sum vars (fun v => c v * x v)))
    as (z & upper & least); [exists most; intros z (x & feasible & ->); auto | eauto |].
  destruct (farkas z rows_distinct vars_distinct)
    as [(x & feasible & earns) | (scale & y & [positive | <-] & covers & cheap)].
  - exists x. split; [trivial|]. intros x' feasible'. apply Rle_trans with z; eauto.
  - exfalso. assert (smaller : z <= sum rows (fun r => y r * b r) / scale).
    { apply least. intros z' (x & feasible & ->). apply le_div; [trivial|].
      rewrite Rmult_comm. now apply lp_weak_duality. }
    apply (Rmult_le_compat_l scale) in smaller; [|lra]. field_simplify in smaller; lra.
  - pose proof (lp_weak_duality 0 x0 y x0_feasible covers). lra.
Qed.

End Program.

(** Apply Farkas's lemma to the dual. If no prices were as cheap as the best solution x, we would
    get a direction in which to improve x. *)
Theorem lp_strong_duality {Row Var} (rows : list Row) (vars : list Var) A b c most :
  NoDup rows -> NoDup vars -> (exists x, primal_feasible rows vars A b x) ->
  (forall x, primal_feasible rows vars A b x -> sum vars (fun v => c v * x v) <= most) ->
  exists x y, primal_feasible rows vars A b x /\ dual_covers rows vars A c 1 y /\
              sum vars (fun v => c v * x v) = sum rows (fun r => y r * b r).
Proof.
  intros rows_distinct vars_distinct solvable bounded.
  destruct (best_solution_exists rows vars A b c most) as (x & feasible & best); trivial.
  set (z := sum vars (fun v => c v * x v)) in *.
  assert (negated : forall B (l : list B) f g,
            sum l (fun k => - f k * g k) = - sum l (fun k => g k * f k)).
  { intros B l f g. rewrite <- sum_opp. apply sum_ext. intros; lra. }
  assert (negated' : forall B (l : list B) f g,
            sum l (fun k => g k * - f k) = - sum l (fun k => f k * g k)).
  { intros B l f g. rewrite <- sum_opp. apply sum_ext. intros; lra. }
  destruct (farkas vars rows (fun v r => - A r v) (fun v => - c v) (fun r => - b r) (- z))
    as [(y & [y_nonneg covers] & cheap) | (scale & d & scale_nonneg & [d_nonneg fits] & gains)];
    trivial.
  - assert (dual : dual_covers rows vars A c 1 y).
    { split; [trivial|]. intros v var. specialize (covers v var). rewrite negated in covers. lra. }
    exists x, y. repeat (split; trivial).
    pose proof (lp_weak_duality rows vars A b c 1 x y feasible dual) as weak. fold z in weak |- *.
    rewrite negated in cheap. lra.
  - exfalso. rewrite negated' in gains. set (mixed v := (x v + d v) / (1 + scale)).
    assert (linear : forall f, sum vars (fun v => f v * mixed v) =
              (sum vars (fun v => f v * x v) + sum vars (fun v => f v * d v)) / (1 + scale)).
    { intros f. unfold mixed, Rdiv. rewrite <- sum_plus, <- sum_scale_r.
      apply sum_ext. intros; lra. }
    assert (no_better : sum vars (fun v => c v * mixed v) <= z).
    { destruct feasible as [x_nonneg x_fits]. apply best. split.
      - intros v var. specialize (x_nonneg v var). specialize (d_nonneg v var). apply le_div; lra.
      - intros r row. specialize (x_fits r row). specialize (fits r row). rewrite negated' in fits.
        rewrite linear. apply div_le; lra. }
    rewrite linear in no_better. fold z in no_better.
    apply (Rmult_le_compat_r (1 + scale)) in no_better; [|lra]. field_simplify in no_better; lra.
Qed.
