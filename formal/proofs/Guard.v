(** The capacity guard: it never oversells, and it never acts if all the wanted bids fit. *)
From OLP.proofs Require Export PriceRule Phases.

Lemma guard_incl sale some : forall stock, incl (guard sale stock some) some.
Proof.
  induction some as [|t later IH]; intros stock; simpl; [apply incl_refl|].
  destruct holds; auto with datatypes.
Qed.

Lemma guard_NoDup sale some : NoDup some -> forall stock, NoDup (guard sale stock some).
Proof.
  induction 1 as [|t later fresh _ IH]; intros stock; simpl; [constructor|].
  destruct holds; [constructor|]; trivial. now intros again%guard_incl.
Qed.

Lemma guard_keeps_stock sale some : forall stock, is_stock sale stock ->
  forall i, In i (resources sale) -> sum (guard sale stock some) (fun t => a sale t i) <= stock i.
Proof.
  induction some as [|t later IH]; intros stock stocked i resource; simpl.
  - now apply Rge_le, stocked.
  - destruct (holds_spec (forall i, In i (resources sale) -> a sale t i <= stock i)) as [fits | _];
      [|now apply IH].
    assert (left_over : is_stock sale (fun i => stock i - a sale t i))
      by (intros j other%fits; lra).
    specialize (IH _ left_over i resource). simpl in *. lra.
Qed.

Lemma guard_idle sale some : in_range sale -> incl some (bids sale) -> forall stock,
  (forall i, In i (resources sale) -> sum some (fun t => a sale t i) <= stock i) ->
  guard sale stock some = some.
Proof.
  intros ranges. induction some as [|t later IH]; intros real_bids stock fit; [reflexivity|].
  apply incl_cons_inv in real_bids as [_ real_bids]. simpl in *. rewrite holds_true, IH; trivial.
  - intros i resource%fit. lra.
  - intros i resource. specialize (fit i resource).
    enough (0 <= sum later (fun t => a sale t i)) by lra.
    apply sum_nonneg. intros u bid%real_bids. now apply ranges.
Qed.

(** * The bids that the two algorithms want *)

Lemma sum_wanted sale p some f :
  sum (wanted sale p some) f = sum some (fun t => f t * rule sale p t).
Proof. apply sum_filter. Qed.

Lemma ola_wants_bids sale p s order : In order (orders (n sale)) ->
  incl (wanted sale p (skipn s order)) (bids sale).
Proof. intros possible t [later%in_skipn _]%in_filter. now apply (order_incl possible). Qed.

Lemma dla_wants_bids sale p times order : In order (orders (n sale)) ->
  incl (flat_map (fun l => wanted sale (p l) (phase l order)) times) (bids sale).
Proof.
  intros possible t (l & _ & [in_phase _]%in_filter)%in_flat_map. now apply (phase_incl _ order l).
Qed.

Lemma earns_nonneg sale stock some : in_range sale -> incl some (bids sale) ->
  0 <= sum (guard sale stock some) (pi sale).
Proof.
  intros ranges real_bids. apply sum_nonneg. intros t bid%guard_incl%real_bids.
  now apply Rge_le, ranges.
Qed.
