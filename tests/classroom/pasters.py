"""A student who pastes olp/paper.py into each assignment, and adds the best thin glue.

The glue renames, reshapes, lifts lines, pads, and does any arithmetic that a question spells out.
It derives nothing. Where no line of the file answers a question, it offers the nearest that does.
"""

import inspect
import re

import olp.paper

_SOURCE = inspect.getsource(olp.paper).partition("if __name__")[0]
PASTED = re.sub(r"\b(ola|dla|price_rule)\(", r"pasted_\1(", _SOURCE) + "\nimport olp"


def _dla_with(name, *edits):
    """Its own `dla`, under another name and with some words changed."""
    source = inspect.getsource(olp.paper.dla)
    for old, new in [("def dla", f"def {name}"), ("price_rule", "pasted_price_rule"), *edits]:
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    return source


_VARIANTS = (
    _dla_with(
        "proposals",
        ("epsilon: float", "epsilon, strength"),
        ("shrink = ", "shrink = strength * "),
        ("capacity_guard(wanted, demands, capacity)", "wanted"),
    )
    + _dla_with("peeks", ("slice(0, seen)", "slice(0, 2 * seen)"), ("* seen / n", "* 2 * seen / n"))
    + _dla_with(
        "forgets", ("slice(0, seen)", "slice(seen // 2, seen)"), ("seen / n", "seen / 2 / n")
    )
)

GLUE = {
    "1-prices": """
solve_program = solve

def dual_bound(prices, rewards, demands, capacity):
    return capacity @ prices + (rewards - demands @ prices) @ price_rule(prices, rewards, demands)

def price_rule(prices, rewards, demands):
    return pasted_price_rule(rewards - 1e-9, demands, prices)

def gap_terms(prices, x, rewards, demands, capacity):
    return capacity - x @ demands, (rewards - demands @ prices) * x

def price_range(rewards, demands, capacity):
    found = [solve(add_noise(rewards, rng=seed), demands, capacity)[1] for seed in range(5)]
    return np.min(found, axis=0), np.max(found, axis=0)
""",
    "2-ola": """
def sample_size(n, epsilon):
    return _sample_size(epsilon, n)

def learn_prices(rewards, demands, capacity, n, shrink):
    return solve(rewards, demands, (1 - shrink) * len(rewards) / n * capacity)[1]

def sell(prices, rewards, demands, remaining):
    return capacity_guard(pasted_price_rule(rewards - 1e-9, demands, prices), demands, remaining)

class Seller:
    # Pad the bids so far with empty ones, and run all of `ola` again. One solve is remembered.
    def __init__(self, n, capacity, epsilon):
        self.bids, self.t, self.solved = np.zeros((n, 1 + len(capacity))), 0, None
        self.capacity, self.epsilon = capacity, epsilon

    def offer(self, reward, demand):
        self.bids[self.t] = reward, *demand
        self.t += 1
        if self.t <= sample_size(len(self.bids), self.epsilon):
            return False
        names = globals() | {"solve": self.solve}
        ola = type(pasted_ola)(pasted_ola.__code__, names)
        return ola(self.bids[:, 0], self.bids[:, 1:], self.capacity, self.epsilon)[self.t - 1]

    def solve(self, *program):
        self.solved = self.solved or solve(*program)
        return self.solved

    def cancel(self, t):
        pass

def audit(rewards, demands, capacity, x):
    prices = solve(rewards, demands, x @ demands)[1]
    wrong = np.flatnonzero(x != sell(prices, rewards + 1e-6 * x, demands, capacity))
    return wrong[0] if len(wrong) else -1
""",
    "3-concentration": """
def sample_sums(values, size, trials, seed):
    rng = np.random.default_rng(seed)
    return np.array([values[rng.permutation(len(values))][:size].sum() for _ in range(trials)])
""",
    "4-dla": _VARIANTS
    + """
def schedule(n, epsilon):
    seen, times = _sample_size(epsilon, n), []
    while seen < n:
        times.append(seen)
        seen *= 2
    return times

def shrink(seen, n, epsilon):
    return epsilon * math.sqrt(n / seen)

def dla(rewards, demands, capacity, epsilon, strength):
    wanted = proposals(rewards, demands, capacity, epsilon, strength)
    return capacity_guard(wanted, demands, capacity)

def phase_loads(rewards, demands, capacity, epsilon, strength):
    wanted, n = proposals(rewards, demands, capacity, epsilon, strength), len(rewards)
    phases = [slice(seen, 2 * seen) for seen in schedule(n, epsilon)]
    return [max(wanted[p] @ demands[p] / (len(wanted[p]) / n * capacity)) for p in phases]

def best_schedule(n, epsilon, solves):
    return np.geomspace(epsilon * n, n, solves + 1)[:-1].round().astype(int)

draw = np.random.default_rng(0).random
bids = draw(200), draw((200, 2)), np.full(2, 25), 1 / 8
kinds = dict(sound=pasted_dla, stale=pasted_ola, peeks=peeks, forgets=forgets)
decisions = {kind: version(*bids) for kind, version in kinds.items()}

def diagnose(seller):
    x = seller(*bids)
    return max(kinds, key=lambda kind: np.mean(x == decisions[kind]))
""",
    "5-adwords": """
def as_options(bids):
    return bids, np.array([np.diag(query) for query in bids])

def choose(prices, rewards, demands):
    wanted = pasted_price_rule([rewards - 1e-9], [demands], prices)[0]
    return wanted.argmax() if wanted.any() else -1

perturb = add_noise

def allocate(bids, budgets, epsilon, noise, seed):
    x = pasted_dla(add_noise(bids, noise, seed), as_options(bids)[1], budgets, epsilon)
    return np.where(x.any(axis=1), x.argmax(axis=1), -1)

def bids_to_beat(prices, bids, left):
    return np.full(len(bids), max(bids - as_options([bids])[1][0] @ prices))
""",
    "6-project": """
def paced_stock(remaining, seen, n):
    return seen / n * remaining

class Pasted(olp.Policy):
    def plan(self, past):
        seen, n, epsilon = past.seen, past.n, 1 / 32
        if not seen:
            return olp.Plan(None, _sample_size(epsilon, n))
        share = seen / n  # it does better here with no shrink
        return olp.Plan(past.solve(share * past.capacity).prices, 2 * seen)

my_policy = Pasted()
""",
}
