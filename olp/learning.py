"""The paper's two algorithms: learn prices once (OLA), or each time the history doubles (DLA)."""

import math
from dataclasses import dataclass, replace

from olp._support.arguments import count, fraction
from olp._support.display import Summary, number
from olp._support.tolerances import DECIMAL
from olp.instance import Instance, unwrap
from olp.policy import Past, Plan, Policy


@dataclass(frozen=True, repr=False)
class Guarantee(Summary):
    """What is proved for a policy on an instance, on average over random orders.

    For OLA and DLA, ties must be broken by a `noise` above 0 and at most ε/2.

    Attributes
    ----------
    statement
        The statement that applies.
    needed
        The capacity that its hypothesis asks for.
    available
        The instance's capacity B, counted in largest demands (Corollary 1).
    ratio
        The competitive ratio that is promised, or `None` outside the hypothesis.
    caveat
        Why nothing is promised, if the reason is neither too little capacity nor too large an ε.

    Examples
    --------
    >>> import olp
    >>> olp.DLA(1 / 32).guarantee(olp.examples.secretary(1000, capacity=100, rng=0))
    Theorem 1
      needs     B ≥ 106,225
      has       B = 100
      promises  nothing: outside the hypothesis
    """

    statement: str
    needed: float
    available: float
    ratio: float | None
    caveat: str = ""

    @property
    def met(self) -> bool:
        """Whether the hypothesis holds."""
        return self.ratio is not None

    def _summary(self) -> tuple[str, dict[str, str]]:
        rows = {
            "needs": f"B ≥ {math.ceil(self.needed):,}",
            "has": f"B = {number(self.available)}",
            "promises": self._promise_in_words(),
        }
        if self.caveat:
            rows["note"] = self.caveat
        return self.statement, rows

    def _promise_in_words(self) -> str:
        if self.ratio is None:
            return "nothing: outside the hypothesis"
        if self.ratio > 0:
            return f"a competitive ratio of at least {number(self.ratio)}"
        if self.caveat:
            return "nothing: the bound is 0"
        return "nothing: ε is too large for the bound to be positive"


@dataclass(frozen=True)
class _Learning(Policy):
    """What OLA and DLA share. They differ only in their schedule and their shrink."""

    epsilon: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "epsilon", fraction("epsilon", self.epsilon))

    def schedule(self, n: int) -> list[int]:
        raise NotImplementedError

    def shrink(self, seen: int, n: int) -> float:
        raise NotImplementedError

    def plan(self, past: Past) -> Plan:
        """Refuse the first sample. Later, post the shadow prices of the bids seen so far."""
        later_times = [time for time in self.schedule(past.n) if time > past.seen]
        until = min(later_times, default=past.n)
        if past.seen == 0:
            return Plan(None, until)
        share = (1 - self.shrink(past.seen, past.n)) * past.seen / past.n
        prices = past.solve(share * past.capacity).prices
        return Plan(prices, until)

    def _first_sample(self, n: int) -> int:
        """⌈εn⌉, minding that 0.07 × 100 is above 7 in floating point."""
        return math.ceil(self.epsilon * count("n", n) * (1 - DECIMAL))

    def _guarantee(
        self, statement: str, instance: Instance, factor: float, loss: float
    ) -> Guarantee:
        """The statement promises 1 − loss if B ≥ factor · m log(nk/ε)."""
        unwrap(instance)  # refuses anything else, and an empty one
        needed = factor * instance.m * math.log(instance.n * instance.k / self.epsilon)
        available = instance.effective_capacity
        if self.epsilon * instance.n < 1 - DECIMAL:
            return Guarantee(statement, needed, available, None, "the proof needs εn ≥ 1")
        if available < needed:
            return Guarantee(statement, needed, available, None)
        return Guarantee(statement, needed, available, max(0.0, 1 - loss))


@dataclass(frozen=True)
class OLA(_Learning):
    """The one-time learning algorithm: learn prices from the first bids, and keep them.

    It refuses the first s = ⌈εn⌉ bids, and solves their program with the capacity (1 − ε)(s/n)b.
    Then it accepts each bid that offers more than it costs at those prices, if the bid fits.

    Parameters
    ----------
    epsilon
        ε: the fraction of the bids that is only watched, and also the shrink.

    Raises
    ------
    ValueError
        If `epsilon` is not strictly between 0 and 1.

    References
    ----------
    Proposition 1 of the paper.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.uniform(8000, 2, rng=0)
    >>> run = olp.run(OLA(1 / 8), bids, rng=0)
    >>> run.price_times, round(run.value / olp.solve(bids).value, 1)
    (array([1000]), 0.8)
    """

    def schedule(self, n: int) -> list[int]:
        """List the times at which prices are learned.

        Parameters
        ----------
        n
            The number of arrivals in all.

        Returns
        -------
        list of int
            The number of arrivals seen at each of those times, in order. Each is below `n`.
        """
        first = self._first_sample(n)
        return [first] if first < n else []

    def shrink(self, seen: int, n: int) -> float:
        """ε: the part of the sample's capacity that is held back."""
        return self.epsilon

    def guarantee(self, instance: Instance) -> Guarantee:
        """Say what Proposition 1 promises: a ratio of 1 − 6ε if B ≥ 6 m log(n/ε) / ε³.

        Parameters
        ----------
        instance
            Only its sizes and its capacity matter.

        Returns
        -------
        Guarantee
            The capacity that is needed, and the ratio if the instance has that much.
        """
        basic = self._guarantee("Proposition 1", instance, 6 / self.epsilon**3, 6 * self.epsilon)
        if instance.k == 1:
            return basic
        caveat = "the paper analyses only DLA when there are options"
        return replace(basic, ratio=None, caveat=caveat)


@dataclass(frozen=True)
class DLA(_Learning):
    """The dynamic learning algorithm: learn prices again each time the history doubles.

    It refuses the first s = ⌈εn⌉ bids. After ℓ = s, 2s, 4s, … bids, it solves their program with
    the capacity (1 − h)(ℓ/n)b, where h = ε √(n/ℓ). Those prices decide the next ℓ bids.

    Parameters
    ----------
    epsilon
        ε: the fraction of the bids that is only watched.

    Raises
    ------
    ValueError
        If `epsilon` is not strictly between 0 and 1.

    References
    ----------
    Theorem 1 of the paper, and with options, Theorem 3.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.uniform(8000, 2, rng=0)
    >>> run = olp.run(DLA(1 / 32), bids, rng=0)
    >>> run.price_times, round(run.value / olp.solve(bids).value, 1)
    (array([ 250,  500, 1000, 2000, 4000]), 0.9)
    """

    def schedule(self, n: int) -> list[int]:
        """List the times at which prices are learned.

        Parameters
        ----------
        n
            The number of arrivals in all.

        Returns
        -------
        list of int
            The number of arrivals seen at each of those times, in order. Each is below `n`.
        """
        times = []
        seen = self._first_sample(n)
        while seen < n:
            times.append(seen)
            seen *= 2
        return times

    def shrink(self, seen: int, n: int) -> float:
        """h = ε √(n/ℓ): hold back more capacity while the sample is small."""
        return self.epsilon * math.sqrt(n / seen)

    def guarantee(self, instance: Instance) -> Guarantee:
        """Say what Theorems 1 and 3 promise: a ratio of 1 − 15ε if B ≥ 10 m log(nk/ε) / ε².

        Parameters
        ----------
        instance
            Only its sizes and its capacity matter.

        Returns
        -------
        Guarantee
            The capacity that is needed, and the ratio if the instance has that much.
        """
        statement = "Theorem 1" if unwrap(instance).k == 1 else "Theorem 3"
        return self._guarantee(statement, instance, 10 / self.epsilon**2, 15 * self.epsilon)
