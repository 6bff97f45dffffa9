(** The statements of "Learning the prices once (OLA)". *)
From OLP.statements Require Export Algorithms.

(** Lemma 2. Applied to all the bids, the prices p that OLA learns seldom sell too much. *)
Definition Lemma_2 : Prop :=
  forall (sale : Sale) (eps : R) (solver : Solver),
  let p order := learned solver (sample_size (n sale) eps) order in
  n sale >= 4 ->
  in_range sale ->
  0 < eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 6 * m sale * ln (n sale / eps) / eps ^ 3) ->
  solves_for_ola sale eps solver ->
  chance (orders (n sale)) (fun order =>
    forall i, In i (resources sale) -> use sale (bids sale) (rule sale (p order)) i <= b sale i)
  >= 1 - eps ^ 2.

(** Selling enough is earning enough. *)
Definition Selling_enough : Prop :=
  forall (sale : Sale) (p : nat -> R) (theta : R),
  is_stock sale (b sale) ->
  are_prices sale p ->
  0 <= theta <= 1 ->
  (forall i, In i (resources sale) -> p i > 0 ->
     use sale (bids sale) (rule sale p) i >= theta * b sale i) ->
  value sale (bids sale) (rule sale p) >= theta * OPT sale.

(** Lemma 3. Applied to all the bids, the prices p that OLA learns seldom earn too little. *)
Definition Lemma_3 : Prop :=
  forall (sale : Sale) (eps : R) (solver : Solver),
  let p order := learned solver (sample_size (n sale) eps) order in
  n sale >= 4 ->
  in_range sale ->
  assumption_3 sale ->
  0 < eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 6 * m sale * ln (n sale / eps) / eps ^ 3) ->
  solves_for_ola sale eps solver ->
  chance (orders (n sale)) (fun order =>
    value sale (bids sale) (rule sale (p order)) >= (1 - 3 * eps) * OPT sale)
  >= 1 - eps ^ 2.

(** Lemma 4. On average, a sample of l bids is worth at most the fraction rho of OPT. *)
Definition Lemma_4 : Prop :=
  forall (sale : Sale) (l : nat) (stock : nat -> R),
  let rho := l / n sale in
  is_stock sale (b sale) ->
  l <= n sale ->
  (forall i, In i (resources sale) -> 0 <= stock i <= rho * b sale i) ->
  mean (orders (n sale)) (fun order => optimum sale (firstn l order) stock) <= rho * OPT sale.

(** Proposition 1. On average, OLA earns nearly the optimum. *)
Definition Proposition_1 : Prop :=
  forall (sale seen : Sale) (eps : R) (solver : Solver),
  n sale >= 1 ->
  in_range sale ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) -> b sale i >= 6 * m sale * ln (n sale / eps) / eps ^ 3) ->
  ties_are_broken sale seen eps ->
  solves_for_ola seen eps solver ->
  mean (orders (n sale)) (fun order => sum (ola seen eps solver order) (pi sale))
  >= (1 - 6 * eps) * OPT sale.
