"""Where every bid wants the same amount of one resource, the best bids win: no simplex needed."""

import numpy as np

from olp._solver.program import Answer, Program, Stalled, perturbation


def by_sorting(program: Program) -> Answer:
    """The price is the best bid that does not wholly fit. It gives up if another equals that."""
    rewards = program.rewards
    demand = program.demands[0, 0]
    capacity = program.capacity[0]
    room = capacity * (1 + perturbation(1)[0]) / demand  # counted in bids
    if not room < program.n or (program.demands != demand).any():
        raise Stalled

    whole_bids = int(room)
    rank = program.n - 1 - whole_bids  # from the lowest
    marginal_reward = np.partition(rewards[:, 0], rank)[rank]
    marginal = np.flatnonzero(rewards == marginal_reward)
    if marginal_reward <= 0 or marginal.size > 1:
        raise Stalled

    x = (rewards > marginal_reward).astype(float)
    x[marginal] = max(0, capacity / demand - whole_bids)
    return x, np.array([marginal_reward / demand])
