"""Settle the arrivals whose choice is clear at guessed prices, and solve for the rest.

This is the paper's column sampling made exact: the doubtful set grows until no settled arrival
would choose otherwise. Its size, the *width*, is tuned for speed, and never affects the answer.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from olp._solver.program import REFUSE, Answer, Program, Stalled, best_or_zero, set_where
from olp._solver.ragged import Ragged
from olp._solver.simplex import Infeasible, Simplex
from olp._solver.textbook import textbook
from olp._support.arguments import Bools, Floats, Ints
from olp._support.tolerances import LEAST_NOISE, TIE

_SMALL = 2500  # arrivals; sifting fewer saves nothing
_THINNING = 8  # a sample holds one arrival in this many
_JITTER = LEAST_NOISE / 10  # breaks exact ties, and seldom reorders bids that have noise already


def sift(program: Program, guess: Floats | None, original: Program | None = None) -> Answer:
    """Solve `program`. If it is a jittered copy of `original`, finish with the true rewards."""
    n, m, capacity = program.n, program.m, program.capacity
    can_sift = not isinstance(program, Ragged)  # it works on whole columns of options
    if n <= max(_SMALL, 50 * m) or not can_sift:
        start = np.zeros(m) if guess is None else guess
        return _by_simplex(program, capacity, start, original)

    try_textbook = guess is None and program.k == 1 and m <= 10
    if guess is None:
        guess = _prices_of_a_sample(program, try_textbook)
        relative_error = np.sqrt(m / (n // _THINNING))  # of a sample's prices, roughly
        width = int(2.5 * n * relative_error)  # the arrivals that 2.5 such errors could sway
    else:
        width = 200 + 20 * m  # the caller's guess is close, so few arrivals are in doubt

    choices, margins = _choices_and_margins(program, guess)
    ties = np.count_nonzero(margins <= TIE * best_or_zero(program.rewards))
    too_many_ties = ties > 4 * m + 50  # a vertex has only m, unless it is degenerate
    if too_many_ties and original is None:
        raise Stalled  # `routes` tries `sift_with_ties_broken` next
    safety = _in_price_errors(margins, program, guess)

    doubtful = np.zeros(n, dtype=bool)
    prices = guess
    while width < n:
        doubtful |= safety <= np.partition(safety, width)[width]
        x = _settled_part(program, choices, doubtful)
        left = capacity - program.usage(x)
        rest = np.flatnonzero(doubtful)
        part = program.take(rest)
        try:
            x[rest], prices = _solve_part(part, left, prices, try_textbook)
        except Infeasible:  # the settled arrivals alone use too much
            width *= 4
            continue

        wrongly_settled = (program.choices(prices) != choices) & ~doubtful
        if not wrongly_settled.any():
            if original is not None:
                x[rest], prices = _by_simplex(part, left, prices, original.take(rest))
            return x, prices
        if np.count_nonzero(wrongly_settled) <= width:
            doubtful |= wrongly_settled
            width += width // 4
        else:  # these prices are worse than the guess
            width *= 4
            prices = guess
    return _by_simplex(program, capacity, guess, original)


def sift_with_ties_broken(program: Program) -> Answer:
    """Solve with slightly random rewards, and go on from that basis with the true ones."""
    jitter = 1 + _JITTER * np.random.default_rng(0).random(program.rewards.shape)
    jittered = replace(program, rewards=program.rewards * jitter)
    return sift(jittered, None, original=program)


def _prices_of_a_sample(program: Program, try_textbook: bool) -> Floats:
    """Guess the prices from a stratified sample: one arrival at random from each `_THINNING`.

    So a sorted or periodic order does no harm.
    """
    size = program.n // _THINNING
    offsets = np.random.default_rng(0).integers(_THINNING, size=size)
    arrivals = _THINNING * np.arange(size) + offsets.astype(np.intp)
    sample = replace(program.take(arrivals), capacity=program.capacity * size / program.n)
    if try_textbook and size <= _SMALL:
        with suppress(Stalled):
            _, prices = textbook(sample)
            return prices
    _, prices = sift(sample, None)
    return prices


def _choices_and_margins(program: Program, prices: Floats) -> tuple[Ints, Floats]:
    """Each arrival's best choice, refusal included, and by how much it beats the next best."""
    surplus = program.surplus(prices)
    surplus[program.rewards <= 0] = -np.inf
    choices = (surplus[:, 0] > 0) + REFUSE  # True − 1 is option 0
    best = np.maximum(surplus[:, 0], 0)
    second = np.minimum(surplus[:, 0], 0)
    for option in range(1, program.k):
        column = surplus[:, option]
        set_where(choices, column > best, option)
        second = np.maximum(second, np.minimum(best, column))
        best = np.maximum(best, column)
    return choices, best - second


def _in_price_errors(margins: Floats, program: Program, prices: Floats) -> Floats:
    """How far the prices must move to sway each arrival. It overwrites `margins`.

    A price's error is taken to be in proportion to it, plus a little, since a price of 0 errs too.
    """
    a_little = float(prices @ program.capacity) / (10 * program.m)
    if a_little == 0:
        a_little = 1
    price_errors = prices + a_little / program.capacity
    cost_errors = program.demands.dot(price_errors).reshape(program.n, -1)
    margins /= best_or_zero(cost_errors)
    margins[np.isnan(margins)] = np.inf  # it demands nothing, so no price sways it
    return margins


def _settled_part(program: Program, choices: Ints, doubtful: Bools) -> Floats:
    """The x in which each settled arrival has its choice, and each doubtful one nothing."""
    settled_choices = np.where(doubtful, REFUSE, choices)
    return program.decisions(settled_choices).astype(float, order="C")


def _solve_part(part: Program, available: Floats, start: Floats, try_textbook: bool) -> Answer:
    if try_textbook:
        with suppress(Stalled):
            return textbook(part, available)
    return _by_simplex(part, available, start, None)


def _by_simplex(
    program: Program, available: Floats, start: Floats, original: Program | None
) -> Answer:
    simplex = Simplex(program, available, start)
    answer = simplex.solve()
    if original is None:
        return answer
    simplex.change_rewards(original.rewards)
    return simplex.solve()
