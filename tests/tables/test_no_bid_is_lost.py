"""Tables of true bids that are full of sums lose no row, and totals added to them change nothing.

For a longer search, set OLP_TABLES to the number of tables, and OLP_TABLES_SEED.
"""

import os
import random

import pytest

from olp.tables import read_bids
from olp_tables._words import FIGURES
from tests.tables.samples import save, text

SEED = int(os.environ.get("OLP_TABLES_SEED", 0))
TABLES = int(os.environ.get("OLP_TABLES", 60))  # of each shape, and as many again with a total
WORDS = [word.title() for word in FIGURES]
SUMS = [word for word in FIGURES if FIGURES[word] == "sum"]
NAMES = ["Birch {}", "{} Energies", "{} & Sons", "{} 3", "Van der {}-Lee"]
WHOLE_NAMES = ["Max", "Min", "STD", "SD", "Media", "Count", ""]
LABELS = [*map(str.title, SUMS), "Grand Total", "TOTAL:", "Total (all)", "Total général"]
SHAPES = {
    "wide": ("name,reward,cpu", {"capacity": {"cpu": 9}}),
    "stays": ("name,reward,nights,start", {"units": 9, "start": "start", "length": "nights"}),
    "ends": ("name,reward,end,start", {"units": 9, "start": "start", "end": "end"}),
    "offers": ("name,reward,size,shop", {"capacity": {"1": 9}, "resource": "shop"}),
}


def sizes(draw):
    n = draw.choice([2, 3, 4, 5, 6, 8, 12, 20])
    some = [draw.randint(1, 7) for _ in range(n - 1)]
    return draw.choice(
        [
            [1] * n,
            [*some, draw.randint(1, 7)],
            [draw.choice([1, 2, 4, 8]) for _ in range(n)],
            [1, *(2**power for power in range(min(n, 15) - 1))],
            [2**power for power in range(min(n, 15))][::-1],
            [draw.randint(10, 300) for _ in range(n)],
            [1 + row % 3 for row in range(n)],
            [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233][:n],
            [*some[:6], sum(some[:6])],  # a stay of a month
        ]
    )


def real_bids(draw):
    """Each bid's name, price and size, on one or two flat tariffs or at prices of their own."""
    rates = draw.choice([[250], [90], [0.05], [89.99], [100 / 3], [80, 120], [89.99, 129.5], []])
    share, word = draw.choice([0, 0.1, 0.5, 1]), draw.choice(WORDS)
    rows = []
    for row, size in enumerate(sizes(draw)):
        name = draw.choice(NAMES).format(draw.choice([word, draw.choice(WORDS)]))
        name = draw.choice([name, name, draw.choice(WHOLE_NAMES)])
        price = round(size * (draw.choice(rates) if rates else draw.uniform(20, 200)), 2)
        rows.append([name if draw.random() < share else f"guest {row}", price, size])
    return rows


@pytest.mark.parametrize("shape", SHAPES)
def test_no_bid_is_lost_and_a_labelled_total_changes_nothing(tmp_path, shape):
    draw, (header, keywords) = random.Random(f"{SEED} {shape}"), SHAPES[shape]
    width = header.count(",") + 1
    for _ in range(TABLES):
        bids = real_bids(draw)
        rows = [[name, price, size + (shape == "ends"), 1] for name, price, size in bids]
        total = [draw.choice(LABELS), round(sum(bid[1] for bid in bids), 2)]
        total += [draw.choice(["", sum(bid[2] for bid in bids)]) if shape != "ends" else "", ""]
        for table in rows, draw.choice([[*rows, total], [*rows, total], [total, *rows]]):
            content = "\n".join([header, *(",".join(map(str, row[:width])) for row in table)])
            read = read_bids(save(tmp_path, content), **keywords)
            assert read.instance.rewards.tolist() == [bid[1] for bid in bids], content


def price(draw):
    return round(draw.uniform(40, 400), 2)


def added_up(offers):
    return [round(sum(column), 2) for column in zip(*offers, strict=True)]


def through_fares(draw):
    legs = [[price(draw), 1, 0], [price(draw), 0, 1]]
    return [*legs, added_up(legs)]


def bundle(draw):
    items = [[price(draw), draw.randint(0, 3), 1] for _ in range(draw.randint(2, 8))]
    return draw.choice([[*items, added_up(items)], [added_up(items), *items]])


def weekly_rate(draw):
    nights = [[price(draw), 1, 1]] * 7
    return [*nights, added_up(nights)]


def flat_tariff(draw):
    return [[round(89.99 * size, 2), size, 0] for size in sizes(draw)[:8]]


def with_totals(draw, customers):
    """The rows, with totals as a spreadsheet, a pivot table or an ad platform would add them."""
    everything = added_up([row[2:] for rows in customers for row in rows])
    subtotal = draw.choice(
        [
            None,
            lambda name: [f"{name} Total", ""],
            lambda name: [f"{name} Total", "any"],
            lambda name: [f"Total {name}", ""],
            lambda name: ["Subtotal", ""],
            lambda name: [name, "Total"],
            lambda name: [name, ""],
            lambda name: ["", ""],
        ]
    )
    above = draw.random() < 0.3
    table = []
    for rows in customers:
        extra = [subtotal(rows[0][0]) + added_up([row[2:] for row in rows])] if subtotal else []
        table += extra + rows if above else rows + extra
    total = [draw.choice(["Grand Total", "Total", "Total: account"]), draw.choice(["", " --", "x"])]
    return draw.choice([[*table, total + everything], [total + everything, *table]])


@pytest.mark.parametrize("offers", [through_fares, bundle, weekly_rate, flat_tariff])
def test_sums_that_are_bids_stay_and_a_spreadsheets_totals_go(tmp_path, offers):
    draw = random.Random(f"{SEED} {offers.__name__}")
    for _ in range(TABLES):
        names = draw.sample(["Ann", "Bo", "Cy", "Di", "Max", "Total Wine", "Media"], k=4)
        customers = [
            [[name, f"offer {i}", *offer] for i, offer in enumerate(offers(draw))]
            for name in names[: draw.randint(2, 4)]
        ]
        bids = [row for rows in customers for row in rows]
        for table in bids, with_totals(draw, customers):
            content = text([["customer", "offer", "reward", "a", "b"], *table])
            instance = read_bids(save(tmp_path, content), {"a": 9, "b": 9}).instance
            assert instance.rewards.tolist() == [row[2] for row in bids], content
            assert instance.demands.tolist() == [row[3:] for row in bids], content
