import json
import re
from html import unescape

import numpy as np
import pytest

import olp
from olp import figures, paper
from olp.related import Greedy

HOUSE = olp.examples.guest_house()


def shown(playable):
    bundle, metadata = playable._repr_mimebundle_()
    assert bundle["image/png"] and metadata["image/png"]["alt"]  # for print
    return json.loads(unescape(re.search("data-json='([^']*)'", bundle["text/html"])[1]))


@pytest.fixture(scope="module")
def game():
    return shown(figures.game(HOUSE, {"first": Greedy(), "DLA": olp.DLA(1 / 8)}, rng=0))


def test_the_rivals_play_the_readers_orders(game):
    assert len({*map(tuple, game["orders"])}) == 99
    assert all(sorted(order) == list(range(32)) for order in game["orders"])
    for order, earned in zip(game["orders"], dict(game["rivals"])["first"], strict=True):
        fits = paper.capacity_guard(np.ones(32), HOUSE.demands[order], HOUSE.capacity)
        assert earned == HOUSE.rewards[order] @ fits
    assert HOUSE.rewards[game["best"]].sum() == 1860


def test_the_first_order_is_a_typical_one(game):
    for _, earnings in game["rivals"]:
        assert abs(earnings[0] - np.mean(earnings)) < np.std(earnings) / 2


def test_the_games_dla_differs_from_paper_py_only_in_its_choice_of_optimal_prices(
    game, monkeypatch
):
    """The game says so. Given the engine's prices, all optimal, paper.py earns the same."""
    assert "many optimal prices" in game["note"]

    def engines_solve(rewards, demands, capacity):
        prices = next(posted)
        bound = prices @ capacity + (rewards - demands @ prices).clip(0).sum()
        assert bound == pytest.approx(olp.solve(olp.Instance(rewards, demands, capacity)).value)
        return None, prices

    monkeypatch.setattr(paper, "solve", engines_solve)
    for order, earned in zip(game["orders"], dict(game["rivals"])["DLA"], strict=True):
        bids = HOUSE.take(order)
        posted = iter(olp.run(olp.DLA(1 / 8), bids, noise=0).prices)
        assert bids.rewards @ paper.dla(bids.rewards, bids.demands, bids.capacity, 1 / 8) == earned


def test_at_the_guest_house_dla_does_no_better_than_first_come():
    """The first chapter says so. Each mean has a standard error below 0.007."""
    first, dla = (olp.simulate(p, HOUSE, trials=600, rng=0) for p in (Greedy(), olp.DLA(1 / 8)))
    assert abs(first.mean - dla.mean) < 0.04 and 0.7 < first.mean < 0.75


def test_a_name_stays_text():
    name = "</script><b a='1'>&"
    playable = figures.drag_prices(olp.Instance([1, 2], [[1], [1]], {name: 1}))
    assert shown(playable)["resources"] == [name]
    assert name not in playable._repr_mimebundle_()[0]["text/html"]


@pytest.mark.parametrize(
    ("bids", "cause"),
    [
        (olp.examples.secretary(61, 5, rng=0), "at most 60 bids"),
        (olp.examples.uniform(10, 1, k=2, rng=0), "no options"),
        (olp.examples.uniform(10, 1, rng=0), "at most 4 different bundles"),
        (olp.Instance([1, 0], [1, 1], 1), "something for something"),
        (olp.Instance([1], [[1, 1, 1]], [1, 1, 1]), "one or two prices"),
    ],
)
def test_what_cannot_be_drawn_is_refused(bids, cause):
    with pytest.raises(ValueError, match=cause):
        figures.drag_prices(bids)


def test_a_game_needs_an_optimum_that_a_player_could_reach():
    with pytest.raises(ValueError, match="part of a bid"):
        figures.game(HOUSE.with_capacity([7.5, 8]), {})
