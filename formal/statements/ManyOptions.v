(** The statements of "Choosing among several options", and Corollary 1. *)
From OLP.statements Require Import Samples ShadowPrices.
From OLP.statements Require Export Options.

(** Ties, with options. Noise gives Assumption 3, and costs at most the fraction eta.
    The draws are taken in turn, k + 1 for each arrival. Refusal's draw changes nothing. *)
Definition Ties_with_options : Prop :=
  forall (sale : Sale_with_options) (eta : R),
  let in_rows draws t j := nth (t * S (k sale) + j) draws 0 in
  eta > 0 ->
  almost_surely (n sale * S (k sale))
    (fun draws => assumption_3 (with_noise sale eta (in_rows draws))) /\
  forall (U x : nat -> nat -> R) (top : nat -> R) (c : R),
    let noisy := with_noise sale eta U in
    in_range_up_to sale top -> is_stock sale (b sale) ->
    (forall t j, 0 <= U t j <= 1 /\ 0 <= x t j) ->
    c <= 1 ->
    value noisy (arrivals sale) x >= c * OPT noisy ->
    value sale (arrivals sale) x >= (c - eta) * OPT sale.

(** Strong duality, with options. The optimum is attained, and optimal prices close the gap. *)
Definition Strong_duality_with_options : Prop :=
  forall (sale : Sale_with_options) (top : nat -> R),
  in_range_up_to sale top ->
  is_stock sale (b sale) ->
  exists x p,
    optimal_solution sale (arrivals sale) (b sale) x /\
    value sale (arrivals sale) x = OPT sale /\
    optimal_prices sale (arrivals sale) (b sale) p /\
    dual_bound sale (arrivals sale) (b sale) p = OPT sale.

(** Lemma 8. At optimal prices p, the price rule is nearly an optimal solution x. *)
Definition Lemma_8 : Prop :=
  forall (sale : Sale_with_options) (p : nat -> R) (x : nat -> nat -> R),
  let u := use sale (arrivals sale) (rule sale p) in
  let differs t := exists j, In j (options sale) /\ rule sale p t j <> x t j in
  in_range sale ->
  optimal_prices sale (arrivals sale) (b sale) p ->
  optimal_solution sale (arrivals sale) (b sale) x ->
  (forall t j, In t (arrivals sale) -> In j (options sale) -> ~ is_choice sale t j -> x t j = 0) ->
  ties sale (arrivals sale) p <= m sale ->
  sum (arrivals sale) (fun t => indicator (differs t)) <= m sale /\
  forall i, In i (resources sale) ->
    u i <= b sale i + m sale /\ (p i > 0 -> u i >= b sale i - m sale).

(** Lemma 9. A pattern lists the rule's choices at some prices. One short list has them all. *)
Definition Lemma_9 : Prop :=
  forall sale : Sale_with_options,
  let H := (n sale * k sale * (k sale + 1) / 2)%nat in
  let pattern p := map (choice sale p) (arrivals sale) in
  n sale >= 1 ->
  k sale >= 1 ->
  exists patterns, (forall p, In (pattern p) patterns) /\
    length patterns <= sum (seq 0 (m sale + 1)) (choose H) <= 2 * (n sale * k sale ^ 2) ^ m sale.

(** The phases, with options. x is the price rule at the prices learned from l arrivals. *)
Definition Phases_with_options : Prop :=
  forall (sale : Sale_with_options) (eps : R) (solver : Solver),
  let times := learning_times (n sale) eps in
  let x l order := rule sale (learned solver l order) in
  n sale >= 1 ->
  k sale >= 1 ->
  in_range sale ->
  assumption_3 sale ->
  1 / n sale <= eps < 1 / 15 ->
  (forall i, In i (resources sale) ->
     b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2) ->
  solves_for_dla sale eps solver ->
  (forall order i l, In order (orders (n sale)) -> In i (resources sale) -> In l times ->
     use sale (firstn l order) (x l order) i <= l / n sale * b sale i) /\
  chance (orders (n sale)) (fun order =>
    forall i l, In i (resources sale) -> In l times ->
    let sold := use sale (phase l order) (x l order) i in
    (2 * l <= n sale -> sold <= l / n sale * b sale i) /\
    (2 * l > n sale -> sold <= ((n sale - l) / n sale + eps) * b sale i))
  >= 1 - eps ^ 2 /\
  chance (orders (n sale)) (fun order =>
    forall l, In l times ->
    let h := eps * sqrt (n sale / l) in
    let l' := min (2 * l) (n sale) in
    value sale (firstn l' order) (x l order) >= (1 - 2 * h - eps / 10) * OPT_so_far sale l' order)
  >= 1 - eps ^ 2.

(** Theorem 3. On average, DLA with options earns nearly the optimum. *)
Definition Theorem_3 : Prop :=
  forall (sale seen : Sale_with_options) (eps : R) (solver : Solver),
  n sale >= 1 ->
  k sale >= 1 ->
  in_range sale ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) ->
     b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2) ->
  ties_are_broken sale seen eps ->
  solves_for_dla seen eps solver ->
  mean (orders (n sale)) (fun order => earnings sale (dla seen eps solver order))
  >= (1 - 15 * eps) * OPT sale.

(** Corollary 1. Any units will do. [a_bar i] is the largest demand for resource i, or more. *)
Definition Corollary_1 : Prop :=
  forall (sale seen : Sale_with_options) (a_bar : nat -> R) (eps : R) (solver : Solver),
  n sale >= 1 ->
  k sale >= 1 ->
  in_range_up_to sale a_bar ->
  is_stock sale (b sale) ->
  1 / n sale <= eps < 1 ->
  (forall i, In i (resources sale) -> a_bar i > 0 ->
     b sale i / a_bar i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2) ->
  ties_are_broken sale seen eps ->
  solves_for_dla seen eps solver ->
  mean (orders (n sale)) (fun order => earnings sale (dla seen eps solver order))
  >= (1 - 15 * eps) * OPT sale.

(** Theorem 3 is not only about trivial cases. With two options, some sale has stock enough at
    eps = 1/20. Every option pays something, and the second ones demand twice the stock. *)
Definition Large_sale_with_options : Prop :=
  exists sale,
  let eps := 1 / 20 in
  m sale = 1%nat /\ k sale = 2%nat /\ n sale >= 1 /\ 1 / n sale <= eps /\
  in_range sale /\ assumption_3 sale /\
  (forall i, b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2) /\
  (forall t, f sale t 1 > 0 /\ f sale t 2 > 0) /\
  (forall i, sum (arrivals sale) (fun t => g sale t 2 i) = 2 * b sale i).

(** Whatever the options are, there is a solver for DLA... *)
Definition Solvers_exist_with_options : Prop :=
  forall (sale : Sale_with_options) (top : nat -> R) (eps : R),
  n sale >= 1 ->
  in_range_up_to sale top ->
  is_stock sale (b sale) ->
  1 / n sale <= eps < 1 ->
  exists solver, solves_for_dla sale eps solver.

(** ... and there is noise that breaks their ties. *)
Definition Ties_can_be_broken_with_options : Prop :=
  forall (sale : Sale_with_options) (eps : R),
  eps > 0 ->
  exists seen, ties_are_broken sale seen eps.
