"""The game and the dragged prices, on the site, held to `olp.paper`."""

import json
import re

import numpy as np
import pytest

import olp
from olp import paper

pytestmark = pytest.mark.browser
HOUSE = olp.examples.guest_house()
BUNDLES = {"Friday": (1, 0), "Saturday": (0, 1), "Friday and Saturday": (1, 1)}


def play(game, prices):
    """Answer by the price rule, with the keyboard alone. Returns the offers that were put."""
    offers, headline = [], game.get_by_role("status").locator("strong")
    while offer := re.fullmatch(r"(\d+) for (.+)", headline.inner_text()):
        offers.append(offer[0])
        good = int(offer[1]) > np.dot(BUNDLES[offer[2]], prices)
        game.get_by_role("button", name="Accept" if good else "Refuse").press("Enter")
    return offers


def scores(game):
    rows = [row.split("\t") for row in game.locator("tr").all_inner_texts()[1:]]
    return {name: int(earned.replace(",", "")) for name, earned, _ in rows}


def test_a_class_plays_one_order_from_a_link(tab, address):
    tab.goto(f"{address}notebooks/problem.html?order=7")
    game = tab.locator("olp-game")
    order = json.loads(game.get_attribute("data-json"))["orders"][6]
    rewards, demands = HOUSE.rewards[order], HOUSE.demands[order]
    greedy = paper.capacity_guard(np.ones(32), demands, HOUSE.capacity)
    offers = play(game, (0, 0))
    assert [int(offer.split()[0]) for offer in offers] == rewards[greedy].tolist()
    found = scores(game)
    assert found["You"] == found["First come"] == rewards @ greedy
    assert found["Hindsight"] == 1860 and len(found) == 4
    missed = paper.price_rule(rewards, demands, [80, 110]) & ~greedy
    lesson = game.locator(".lesson", has_text="should have taken").inner_text()
    assert sorted(map(int, re.findall(r"\d+", lesson))) == sorted(rewards[missed])
    assert game.evaluate("game => game.contains(document.activeElement)")
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")

    game.get_by_role("button", name="Restart").press("Enter")
    assert play(game, (0, 0)) == offers

    game.get_by_role("button", name="New order").click()
    link = game.get_by_role("link").get_attribute("href")
    assert "order=7#" not in link and link == tab.url
    offers = play(game, (80, 110))
    assert scores(game)["You"] == 1860 and not game.locator(".lesson").count()
    tab.reload()
    assert offers[0] in game.get_by_role("status").inner_text()


def test_a_double_click_or_a_held_key_answers_one_offer(tab, served):
    tab.goto(f"{served}notebooks/problem.html")
    game = tab.locator("olp-game")
    game.get_by_role("button", name="Accept").dblclick()
    assert "Request 2 of" in game.get_by_role("status").inner_text()
    for _ in range(3):
        tab.keyboard.down("Enter")
    tab.keyboard.up("Enter")
    assert "Request 3 of" in game.get_by_role("status").inner_text()
    tab.wait_for_timeout(500)
    game.get_by_role("button", name="Refuse").click()
    assert "Request 4 of" in game.get_by_role("status").inner_text()


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080), (2560, 1440)], ids=str)
def test_the_short_address_opens_the_game_with_its_solution_out_of_sight(tab, served, size):
    tab.set_viewport_size({"width": size[0], "height": size[1]})
    tab.goto(f"{served}play", wait_until="commit")
    tab.wait_for_url("**/problem.html?order=1#play-the-seller")
    game = tab.locator("olp-game")
    assert 0 <= game.bounding_box()["y"] < size[1] / 2
    solution = tab.locator("#a-weekend-at-a-guest-house > p").first
    assert solution.bounding_box()["y"] > size[1]


def test_a_link_to_no_order_says_so(tab, served):
    tab.goto(f"{served}notebooks/problem.html?order=<b>100")
    assert "not between 1 and 99" in tab.locator("olp-game").get_by_role("status").inner_text()
    assert len(play(tab.locator("olp-game"), (999, 999))) == 32
    assert scores(tab.locator("olp-game"))["You"] == 0


def test_the_dragged_prices_follow_the_rule_and_the_dual_bound(tab, served):
    tab.goto(f"{served}notebooks/prices.html")
    one, two = tab.locator("olp-prices").all()
    assert not tab.locator(".olp-still").first.is_visible()
    for prices in [(0, 0), (80, 110), (85, 110), (80, 115), (60, 115), (160, 5)]:
        for slider, price in zip(two.get_by_role("slider").all(), prices, strict=True):
            slider.fill(str(price))
        wanted = paper.price_rule(HOUSE.rewards, HOUSE.demands, prices)
        bound = HOUSE.capacity @ prices + HOUSE.surplus(prices).clip(0).sum()
        said = two.get_by_role("status").text_content()
        assert f"bound is {bound:,.0f}" in said and ("least" in said) == (bound == 1860)
        assert "uses {:g} of Friday and {:g} of Saturday".format(*HOUSE.usage(wanted)) in said
        assert two.locator("circle.taken").count() == wanted.sum()

    # Drag the price from the lowest offer to the seventh, 80, and then step past 90 by keyboard.
    offers = sorted(one.locator(".taken, .refused").all(), key=lambda dot: dot.bounding_box()["x"])
    offers[0].hover(force=True)
    tab.mouse.down()
    dots = sorted(one.locator(".taken, .refused").all(), key=lambda dot: dot.bounding_box()["x"])
    dots[6].hover(force=True)
    tab.mouse.up()
    assert one.get_by_role("slider").input_value() == "80"
    assert "sold out" in one.inner_text() and "420, the least" in one.inner_text()
    for _ in range(3):
        one.get_by_role("slider").press("ArrowRight")
    assert "some idle" in one.inner_text() and "bound is 425." in one.inner_text()
