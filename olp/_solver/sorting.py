"""Where every bid wants the same amount of one resource, the best bids win: no simplex needed."""

import numpy as np

from olp._solver.program import Answer, Program, Stalled, perturbation


def by_sorting(program: Program) -> Answer:
    """The price is the best bid that does not wholly fit. It gives up if another equals that."""
    rewards, demand, capacity = program.rewards, program.demands[0, 0], program.capacity[0]
    fitting = capacity * (1 + perturbation(1)[0]) / demand
    if not fitting < program.n or (program.demands != demand).any():
        raise Stalled
    rank = program.n - 1 - int(fitting)
    price = np.partition(rewards[:, 0], rank)[rank]
    x, marginal = (rewards > price).astype(float), np.flatnonzero(rewards == price)
    if price <= 0 or marginal.size > 1:
        raise Stalled
    x[marginal] = max(0, capacity / demand - int(fitting))
    return x, np.array([price / demand])
