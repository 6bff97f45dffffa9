"""Deciding each arrival by its part in the primal solution, which has a guarantee at any size."""

from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate

from olp import Guarantee, Instance, Past, Plan, Policy
from olp._support.arguments import Floats, count, floats
from olp._support.tolerances import LEAST_NOISE, NOISE
from olp.instance import unwrap
from olp.related._guarantee import Bound, checked_warm_up, refused


@dataclass(frozen=True)
class PrimalRounding(Policy):
    """Round the primal solution, as in Kesselheim, Radke, Tönnis and Vöcking (2014).

    At arrival t, solve the program on arrivals 1, …, t with capacity (t/n)b, and take each option
    of arrival t with the probability that the solution gives it. A ratio of 1 − ε needs only
    B = Ω(log m / ε²). Its proof needs a solution that does not depend on the order of the
    arrivals, so ties between solutions are broken at random, even with ``noise=0``.

    Parameters
    ----------
    every
        Solve at one arrival in this many, and decide the others by the last solve's prices.
        Above 1 this is our own cheaper stand-in, for which nothing is proved.
    warm_up
        Refuse the first ⌈warm_up · n⌉ arrivals. That can raise the guarantee, and often lowers
        the earnings.

    Raises
    ------
    ValueError
        If `every` is not a whole number above 0, or `warm_up` is not at least 0 and below 1.

    References
    ----------
    The book's guarantee and its square-root law. They answer the question that the paper leaves
    open between Theorems 1 and 2.

    Examples
    --------
    >>> import olp
    >>> PrimalRounding().guarantee(olp.examples.secretary(1000, capacity=100, rng=0))
    Primal rounding's guarantee, for n = 1,000 and d = 1
      needs     B ≥ 1
      has       B = 100
      promises  a competitive ratio of at least 0.8965
    """

    every: int = 1
    warm_up: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "every", count("every", self.every))
        object.__setattr__(self, "warm_up", checked_warm_up(self.warm_up))

    def __repr__(self) -> str:
        warm_up = f", warm_up={self.warm_up}" if self.warm_up else ""
        return f"{type(self).__name__}(every={self.every}{warm_up})"

    def plan(self, past: Past) -> Plan:
        """See the arrival if a solve is due; otherwise post the last solve's prices."""
        start = refused(self.warm_up, past.n)
        if past.seen < start:
            return Plan(None, start)
        if self.every == 1:
            return Plan(None, past.n, ask=True)
        since_last_solve = (past.seen - start) % self.every
        if since_last_solve == 0:
            return Plan(None, past.seen + 1, ask=True)
        next_solve = past.seen - since_last_solve + self.every
        return Plan(past.notes["prices"], next_solve)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Draw an option, or none, from this arrival's part of the solution."""
        share = past.capacity * ((past.seen + 1) / past.n)
        chances, prices = past.allot(share)
        past.notes["prices"] = prices
        running_totals = list(accumulate(chances.tolist()))
        option = bisect(running_totals, past.rng.random())  # k stands for refusal
        # Noise that multiplies cannot break a tie among rewards of 0, so they are never taken.
        return option if option < past.k and rewards[option] > 0 else None

    def guarantee(self, instance: Instance, *, noise: float = NOISE) -> Guarantee:
        """Say what fraction of the optimum is proved, on average over random orders.

        Parameters
        ----------
        instance
            Only its sizes matter. Options that pay nothing, or need a resource with no capacity,
            are left out of them.
        noise
            That of the run.

        Returns
        -------
        Guarantee
            Its ratio is `guaranteed_share` at those sizes, less what the noise can cost, rounded
            down.
        """
        unwrap(instance)  # refuses anything else
        return promise(self, Bound.of(instance), float(floats("noise", noise)))

    @staticmethod
    def best_warm_up(instance: Instance) -> float:
        """Find the `warm_up` that has the highest guarantee.

        Parameters
        ----------
        instance
            Only its sizes matter, as in `guarantee`.

        Returns
        -------
        float
            The best of 0, 0.01, …, 0.99.
        """
        unwrap(instance)  # refuses anything else
        return Bound.of(instance).best_warm_up()


def promise(policy: PrimalRounding, bound: Bound, noise: float = NOISE) -> Guarantee:
    """`PrimalRounding.guarantee`, for a caller who tries several policies on one instance."""
    ratio = None
    caveat = ""
    if policy.every > 1:
        caveat = "the proof needs a solve at every arrival"
    elif bound.whole_capacity >= 1:
        # `Past.allot` adds noise of its own.
        ratio = bound.share(policy.warm_up, distortion=(1 + noise) * (1 + LEAST_NOISE))
        if ratio == 0:
            caveat = "there is too little capacity, or the warm-up is too long"
    statement = f"Primal rounding's guarantee, for n = {bound.n:,} and d = {bound.d:,}"
    return Guarantee(statement, 1.0, bound.least_capacity, ratio, caveat)
