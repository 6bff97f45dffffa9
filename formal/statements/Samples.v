(** The tools of "How far a random sample can be trusted", and the pairing bound.
    A sample of l from n numbers, without replacement, is the first l of a random order. *)
From OLP.statements Require Export Chance.

(** Every way to draw k members of a bag, putting each back. *)
Fixpoint draws_with_replacement (k : nat) (bag : list nat) : list (list nat) :=
  match k with
  | O => [[]]
  | S k => flat_map (fun t => map (cons t) (draws_with_replacement k bag)) bag
  end.

Definition convex (f : R -> R) : Prop :=
  forall x y w, 0 <= w <= 1 -> f (w * x + (1 - w) * y) <= w * f x + (1 - w) * f y.

(** Hoeffding's comparison. A sum of r draws is no more spread out without replacement. *)
Definition Hoeffdings_comparison : Prop :=
  forall (n r : nat) (c : nat -> R) (f : R -> R),
  r <= n ->
  convex f ->
  mean (orders n) (fun order => f (sum (firstn r order) c)) <=
  mean (draws_with_replacement r (seq 0 n)) (fun drawn => f (sum drawn c)).

(** Lemma 10. X is the sum of r draws from the numbers c, of which there are n (the book's R).
    Delta is their range, or more. The box leaves out numbers that are all equal, where Delta may
    be 0. There this bound reads 2 and says nothing, since in Coq x / 0 is 0. *)
Definition Lemma_10 : Prop :=
  forall (n r : nat) (c : nat -> R) (Delta d : R),
  let c_bar := mean (seq 0 n) c in
  let v := mean (seq 0 n) (fun j => (c j - c_bar) ^ 2) in
  let X order := sum (firstn r order) c in
  n >= 1 ->
  (forall i j, In i (seq 0 n) -> In j (seq 0 n) -> c i - c j <= Delta) ->
  r <= n ->
  d > 0 ->
  chance (orders n) (fun order => Rabs (X order - r * c_bar) >= d)
    <= 2 * exp (- d ^ 2 / (2 * r * v + d * Delta)).

(** The sampling bound. Draw the fraction rho of some numbers in [0, 1], whose total is T.
    The total of the sample is near rho T. *)
Definition Sampling_bound : Prop :=
  forall (n l : nat) (Y : nat -> R) (d : R),
  let T := sum (seq 0 n) Y in
  let rho := l / n in
  (forall t, In t (seq 0 n) -> 0 <= Y t <= 1) ->
  l <= n ->
  d > 0 ->
  chance (orders n) (fun order => Rabs (sum (firstn l order) Y - rho * T) >= d)
    <= 2 * exp (- d ^ 2 / (2 * rho * T + d)).

(** The pairing bound. Y_S is the total of the first l numbers, and Y_S' of the next l. *)
Definition Pairing_bound : Prop :=
  forall (n l : nat) (Y : nat -> R) (c h : R),
  let Y_S order := sum (firstn l order) Y in
  let Y_S' order := sum (firstn l (skipn l order)) Y in
  (forall t, In t (seq 0 n) -> 0 <= Y t <= 1) ->
  n >= 2 * l ->
  c > 0 ->
  0 < h < 1 ->
  chance (orders n) (fun order => Y_S order <= (1 - h) * c /\ Y_S' order > c)
  <= exp (- h ^ 2 * c / 4).

(** Binomial coefficients, by Pascal's triangle. *)
Fixpoint choose (n j : nat) : nat :=
  match n, j with
  | _, O => 1
  | O, S _ => 0
  | S n, S j => choose n j + choose n (S j)
  end.

(** g is a linear function of the prices of these resources, plus a constant. *)
Definition affine (resources : list nat) (g : (nat -> R) -> R) : Prop :=
  exists constant slope, forall p, g p = constant + sum resources (fun i => p i * slope i).

(** The count of patterns. The pattern of p lists the inequalities g_t(p) > 0 that hold there,
    and one short list has every pattern. *)
Definition Count_of_patterns : Prop :=
  forall (n m : nat) (g : nat -> (nat -> R) -> R),
  let pattern p := filter (fun t => holds (g t p > 0)) (seq 0 n) in
  n >= 1 ->
  (forall t, In t (seq 0 n) -> affine (seq 0 m) (g t)) ->
  exists patterns, (forall p, In (pattern p) patterns) /\
    length patterns <= sum (seq 0 (m + 1)) (choose n) <= n ^ m + 1 /\ n ^ m + 1 <= 2 * n ^ m.
