(** The statements of "Learning the prices as you go (DLA)". *)
From OLP.statements Require Export Algorithms.

(** Lemma 5. Each phase is likely to keep to its share of the stock, or a short last phase to
    eps b more. *)
Definition Lemma_5 : Prop :=
  forall (sale : Sale) (eps : R) (solver : Solver),
  n sale >= 4 ->
  in_range sale ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 2) ->
  solves_for_dla sale eps solver ->
  chance (orders (n sale)) (fun order =>
    forall i l, In i (resources sale) -> In l (learning_times (n sale) eps) ->
    let sold := use sale (phase l order) (rule sale (learned solver l order)) i in
    (2 * l <= n sale -> sold <= l / n sale * b sale i) /\
    (2 * l > n sale -> sold <= ((n sale - l) / n sale + eps) * b sale i))
  >= 1 - eps ^ 2.

(** OPT_j, the optimum of the first j bids with the stock (j/n) b. *)
Definition OPT_so_far (sale : Sale) (j : nat) (order : list nat) : R :=
  optimum sale (firstn j order) (share_of_stock sale (j / n sale)).

(** Lemma 6. Each phase's prices are likely to earn nearly the optimum of the bids so far. *)
Definition Lemma_6 : Prop :=
  forall (sale : Sale) (eps : R) (solver : Solver),
  n sale >= 4 ->
  in_range sale ->
  assumption_3 sale ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 2) ->
  solves_for_dla sale eps solver ->
  chance (orders (n sale)) (fun order =>
    forall l, In l (learning_times (n sale) eps) ->
    let h := eps * sqrt (n sale / l) in
    let l' := min (2 * l) (n sale) in
    let V := value sale (firstn l' order) (rule sale (learned solver l order)) in
    V >= (1 - 2 * h - eps / 10) * OPT_so_far sale l' order)
  >= 1 - eps ^ 2.

(** Lemma 7. On average, the first l bids are worth at most the fraction l/n of OPT. *)
Definition Lemma_7 : Prop :=
  forall (sale : Sale) (l : nat),
  is_stock sale (b sale) ->
  l <= n sale ->
  mean (orders (n sale)) (OPT_so_far sale l) <= l / n sale * OPT sale.

(** Theorem 1. On average, DLA earns nearly the optimum. *)
Definition Theorem_1 : Prop :=
  forall (sale seen : Sale) (eps : R) (solver : Solver),
  n sale >= 1 ->
  in_range sale ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 2) ->
  ties_are_broken sale seen eps ->
  solves_for_dla seen eps solver ->
  mean (orders (n sale)) (fun order => sum (dla seen eps solver order) (pi sale))
  >= (1 - 15 * eps) * OPT sale.
