"""Solve a program again and again as it grows: compiled if possible, and otherwise by `routes`."""

import sys
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from olp._solver import routes, tableau
from olp._solver.arrivals import Arrivals
from olp._solver.program import BLOCK
from olp._support.arguments import Floats
from olp._support.progress import someone_is_watching
from olp._support.warning import warn

_MOST_RESOURCES = 1500  # beyond this a dense inverse costs more than solving afresh
_MOST_NEW = 50_000  # arrivals since the last solve; sifting takes in more of them faster


class Resolver:
    """Solves the program on ever more of `arrivals`, each time from the last optimal basis.

    `initial_capacity` only sets the units in which the resources are counted.
    """

    def __init__(self, arrivals: Arrivals, initial_capacity: Floats) -> None:
        self.arrivals = arrivals
        self.initial_capacity = initial_capacity
        self.last_n = 0
        self.last_prices: Floats | None = None

        self.lp: tableau.Tableau | None = None
        self.arrivals_in_lp = 0
        self.entries_in_lp = 0
        self.stalls_in_a_row = 0
        self.solves_to_sit_out = 0  # before the compiled method is tried again

    def solve(self, rewards: Floats, capacity: Floats) -> tuple[Floats, Floats]:
        """The last arrival's x, and the prices that `routes.solve` would give.

        `rewards` has a row for each arrival to include, and starts with those of the last call.
        """
        n = len(rewards)
        new = n - self.last_n
        answer = None
        if self.arrivals.m <= _MOST_RESOURCES and new <= _MOST_NEW:
            answer = self._solve_from_last_basis(rewards, capacity)
        if answer is None:
            program = replace(self.arrivals.program(n, capacity).padded, rewards=rewards)
            guess = self.last_prices if new < self.last_n else None
            best = routes.solve(program, guess)
            answer = best.x[-1].copy(), best.prices
        self.last_n = n
        self.last_prices = answer[1].copy()
        return answer

    def _solve_from_last_basis(
        self, rewards: Floats, capacity: Floats
    ) -> tuple[Floats, Floats] | None:
        """The compiled method's answer, or `None` if it is absent or stalls."""
        compiled = kernel()
        if compiled is None:
            return None
        if self.solves_to_sit_out > 0:
            self.solves_to_sit_out -= 1
            return None
        self._append_new_arrivals(compiled, rewards)
        x = np.empty(self.arrivals.k)
        prices = np.empty(self.arrivals.m)
        if compiled.reoptimise(self.lp, capacity, prices, x):
            self.stalls_in_a_row = 0
            return x, prices
        # Start afresh, and after each further stall wait twice as long to do so.
        self.lp = None
        self.solves_to_sit_out = 2**self.stalls_in_a_row - 1
        self.stalls_in_a_row += 1
        return None

    def _append_new_arrivals(self, compiled: ModuleType, rewards: Floats) -> None:
        if self.lp is None:
            self.lp = tableau.empty(self.initial_capacity)
            self.arrivals_in_lp = 0
            self.entries_in_lp = 0
        n, k = rewards.shape
        while self.arrivals_in_lp < n:
            first = self.arrivals_in_lp
            stop = min(n, first + 1 + BLOCK // (k * self.arrivals.m))
            demands = self.arrivals.dense_demands(first, stop)
            self.arrivals_in_lp = stop
            self.entries_in_lp += int(np.count_nonzero(demands))
            options = self.arrivals.count_options(stop)
            self.lp = tableau.enlarged(self.lp, stop, options, self.entries_in_lp)
            compiled.append(self.lp, rewards[first:stop], demands)


@cache
def kernel() -> ModuleType | None:
    """The module `compiled`, ready to run, or `None` where Numba is absent, off or broken."""
    try:
        return _compile() if find_spec("numba") else None
    except Exception as error:  # a new Numba, or one that does not suit NumPy, fails in any way
        cause = f"{type(error).__name__}: {str(error).strip()}".splitlines()[0]
        warn(f"Numba cannot compile the re-solver, so re-solving will be slower ({cause})")
        return None


def _compile() -> ModuleType | None:
    """Solve a program of one bid, which compiles the method or loads it from Numba's cache."""
    from numba import config
    from numba.core import event

    if getattr(config, "DISABLE_JIT", False):
        return None
    from olp._solver import compiled

    class Announcer(event.Listener):
        due = someone_is_watching()

        def on_start(self, _: object) -> None:
            if self.due:
                print("Compiling the re-solver, once only: about ten seconds.", file=sys.stderr)
            self.due = False

        def on_end(self, _: object) -> None:
            pass

    lp = tableau.enlarged(tableau.empty(np.ones(1)), arrivals=1, options=1, entries=1)
    with event.install_listener("numba:compile", Announcer()):
        compiled.append(lp, np.ones((1, 1)), np.ones((1, 1, 1)))
        compiled.reoptimise(lp, np.ones(1), np.ones(1), np.ones(1))
    return compiled
