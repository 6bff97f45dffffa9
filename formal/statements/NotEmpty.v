(** A statement whose hypotheses contradict each other would be true, and say nothing.
    These show that ours do not. *)
From OLP.statements Require Export Algorithms.

(** From "for all x, if A and B, then C", Coq makes "there is an x with A and B". It takes the
    hypotheses from the statement itself, so that none can be left out. If C has parts with
    hypotheses of their own, the same x must meet those too. You need not read the program. *)
Ltac hypotheses_of statement :=
  lazymatch statement with
  | let x := ?meaning in @?rest x =>
      let rest := eval cbv beta in (rest meaning) in
      hypotheses_of rest
  | forall x : ?T, @?rest x =>
      lazymatch type of T with
      | Prop =>
          lazymatch statement with
          | _ -> ?rest => let others := hypotheses_of rest in constr:(T /\ others)
          end
      | _ =>
          constr:(exists x : T, ltac:(let rest := eval cbv beta in (rest x) in
                                      let found := hypotheses_of rest in exact found))
      end
  | ?one /\ ?other =>
      let of_one := hypotheses_of one in
      let of_other := hypotheses_of other in
      constr:(of_one /\ of_other)
  | _ => constr:(True)
  end.

Notation can_be_met name :=
  ltac:(let statement := eval red in name in let found := hypotheses_of statement in exact found)
  (only parsing).

(** That could be some trivial case, so here is more. For every eps, some sale has stock enough for
    OLA and for DLA. Its optimum is positive, and its bids demand twice the stock. *)
Definition Large_sales : Prop :=
  forall eps, 0 < eps < 1 ->
  exists sale,
  m sale = 1%nat /\ n sale >= 4 /\ 1 / n sale <= eps /\
  in_range sale /\ assumption_3 sale /\
  (forall i, b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 3) /\
  (forall t, pi sale t > 0) /\
  (forall i, use sale (bids sale) (fun _ => 1) i = 2 * b sale i) /\
  OPT sale > 0.

(** Whatever the bids are, there are solvers for OLA and for DLA... *)
Definition Solvers_exist : Prop :=
  forall (sale : Sale) (eps : R),
  n sale >= 1 ->
  is_stock sale (b sale) ->
  1 / n sale <= eps < 1 ->
  (exists solver, solves_for_ola sale eps solver) /\
  (exists solver, solves_for_dla sale eps solver).

(** ... and there is noise that breaks their ties. *)
Definition Ties_can_be_broken : Prop :=
  forall (sale : Sale) (eps : R),
  eps > 0 ->
  exists seen, ties_are_broken sale seen eps.
