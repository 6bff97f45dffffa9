"""Rows that sum up others are left out, and a bid is never taken for one."""

import random
import re

import numpy as np
import pandas as pd
import pytest

import olp
from olp.tables import read_bids
from tests.tables.samples import save, text

HEADER, CAPACITY = ["job", "reward", "cpu", "mem"], {"cpu": 9, "mem": 9}
DRAW = np.random.default_rng(0)
BIDS = [[f"j{i}", round(DRAW.uniform(20, 200), 2), *DRAW.integers(1, 9, 2)] for i in range(24)]
WEEKS = BIDS[:9], BIDS[9:10], BIDS[10:17], BIDS[17:]


def summary(label, rows=BIDS, figure=np.sum):
    return [label, *figure([row[1:] for row in rows], axis=0).round(2)]


def below(label):
    return [row for week in WEEKS for row in [*week, summary(label, week)]]


def read(folder, rows):
    return read_bids(save(folder, text([HEADER, *rows])), CAPACITY)


FIGURES = [summary(f.__name__, figure=f) for f in (np.min, np.mean, np.std, np.median, np.max)]
LAYOUTS = {
    "last": [*BIDS, summary("Total")],
    "first": [summary("TOTAL:"), *BIDS],
    "a sum of everything": [*below("Week total"), summary("Total", below(""))],
    "both ends": [summary("Total"), *BIDS, summary("Total")],
    "rows added below it": [*BIDS[:20], summary("Total", BIDS[:20]), *BIDS[20:]],
    "sorted in": [*BIDS[:7], summary("Total"), *BIDS[7:]],
    "rewards only": [*BIDS, [*summary("Total")[:2], "", ""]],
    "demands only": [*BIDS, ["Total", "", *summary("")[2:]]],
    "filtered": [*BIDS, ["Total", 99, "", ""]],
    "means of the demands": [*BIDS, [*summary("Total")[:2], *summary("", figure=np.mean)[2:]]],
    "average": [*BIDS, summary("Average", figure=np.mean)],
    "many figures": [*BIDS, *FIGURES, ["Count", 24, 24, 24], summary("Sum")],
    "figures on top": [*FIGURES, *BIDS],
    "subtotals": [*below("Week total"), summary("Grand Total")],
    "subtotals above": [row for week in WEEKS for row in [summary("Subtotal", week), *week]],
    "two levels": [
        *below("Week total")[:12],
        summary("May total", BIDS[:10]),
        *below("Week total")[12:],
        summary("June total", BIDS[10:]),
    ],
    "by kind": [
        *BIDS,
        summary("Odd total", BIDS[::2]),
        summary("Even total", BIDS[1::2]),
        summary("Total"),
    ],
    "japanese": [*below("週合計"), summary("総計")],
    "no label": [*BIDS, summary("")],
    "no labels": [*below(""), summary("")],
    "unknown word": [*BIDS, summary("Yhteensä")],
    "unknown word first": [summary("All jobs"), *BIDS],
    "blank subtotal": [*BIDS[:9], summary("", BIDS[:9]), *BIDS[9:]],
    "blank total first": [summary(""), *below("")],
    "a spreadsheet's subtotals": [*below("North Total"), summary("Grand Total")],
    "the same in French": [*below("Total Nord"), summary("Total général")],
    "with no grand total": below("North Total"),
    "French with no grand total": [
        row for i, week in enumerate(WEEKS) for row in [*week, summary(f"Total {'NSEO'[i]}", week)]
    ],
    "subtotals and figures": [*below("North Total"), *FIGURES, summary("Total")],
    "subtotals under an unlabelled total": [summary("All"), *below("Summa")],
    "averages of each week": [
        row for week in WEEKS for row in [*week, summary("Avg", week, np.mean)]
    ],
    "one subtotal and an average": [*BIDS, summary("North Total"), summary("Media", BIDS, np.mean)],
    "one subtotal and an unlabelled total": [*BIDS, summary("North Total"), summary("All")],
    "an average and an unlabelled total": [summary("All"), *BIDS, summary("Avg", BIDS, np.mean)],
    "averages of mostly single rows": [
        row
        for week in [BIDS[:1], BIDS[1:2], BIDS[2:12], BIDS[12:13], BIDS[13:]]
        for row in [*week, summary("Avg", week, np.mean)]
    ],
    "a blank subtotal just below the total": [FIGURES[-1], summary("Total"), summary(""), *BIDS],
    "running total": [*BIDS[:9], summary("Total", BIDS[:9]), *BIDS[9:], summary("Total")],
    "an ad platform's": [*BIDS, summary("Total: filtered"), ["Total: account", 9999, 500, 600]],
    "a word that is also a name": [*BIDS, summary("Somme")],
    "tax": [*BIDS, summary("Subtotal"), ["VAT", 512.3, "", ""], ["Printed in May", "", "", ""]],
    "dashes": [*BIDS, [*summary("Average", figure=np.mean)[:2], "-", "-"]],
    "rounded": [*BIDS, ["Average", *np.mean([row[1:] for row in BIDS], axis=0).round()]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_summaries_are_left_out_with_a_note(tmp_path, layout):
    bids = read(tmp_path, LAYOUTS[layout])
    assert bids.instance.rewards.tolist() == [row[1] for row in BIDS]
    assert bids.notes and all("left out row" in note for note in bids.notes)
    bids.write(tmp_path / "out.csv", np.arange(24))
    written = [[*HEADER, "accepted"], *([*row, i] for i, row in enumerate(BIDS))]
    assert (tmp_path / "out.csv").read_text() == text(written)


UNLABELLED = {
    "subtotals": [*below("Viikko"), summary("Yhteensä")],
    "pivot table": [
        *(row for week in WEEKS for row in [summary("Viikko", week), *week]),
        summary("Grand Total"),
    ],
    "a product called Total Care": below("Total Care"),
    "subtotals under a total": [summary("All"), *below("Viikko")],
    "one subtotal": [*BIDS[:9], summary("North", BIDS[:9]), *BIDS[9:]],
    "one further down": [*BIDS[:17], summary("North", BIDS[10:17]), *BIDS[17:]],
    "sorted in": [*BIDS[:7], summary("Yhteensä"), *BIDS[7:]],
    "running": [*BIDS[:9], summary("To date", BIDS[:9]), *BIDS[9:], summary("To date")],
}


@pytest.mark.parametrize("layout", UNLABELLED)
def test_unlabelled_sums_are_kept_and_named_unless_the_user_drops_them(tmp_path, layout):
    rows = UNLABELLED[layout]
    bids = read(tmp_path, rows)
    assert bids.instance.rewards.tolist() == [row[1] for row in rows if row[0] != "Grand Total"]
    first = next(number for number, row in enumerate(rows, 2) if row not in BIDS)
    assert re.search(rf"kept rows? {first}\b.*drop_sums=True", bids.notes[-1])

    bids = read_bids(tmp_path / "bids.csv", CAPACITY, drop_sums=True)
    assert bids.instance.rewards.tolist() == [row[1] for row in BIDS]
    assert all("left out row" in note for note in bids.notes)


def test_through_fares_are_bids():
    legs = [(192.6, 289.1), (111.72, 288.7), (148.6, 173.13), (262.09, 170.02)]
    rows = [
        [f"c{customer}", *fare]
        for customer, (ab, bc) in enumerate(legs)
        for fare in [(ab, 1, 0), (bc, 0, 1), (round(ab + bc, 2), 1, 1)]
    ]
    table = pd.DataFrame(rows, columns=["customer", "reward", "ab", "bc"])
    bids = read_bids(table, {"ab": 2, "bc": 2}, group="customer")
    assert bids.instance.rewards.shape == (4, 3)
    assert olp.solve(bids.instance).value == pytest.approx(481.7 + 288.7 + 262.09)
    assert "kept rows 2, 5, 8 and 11" in bids.notes[0]
    with pytest.raises(ValueError, match="either keep_all=True or drop_sums=True"):
        read_bids(table, {"ab": 2}, keep_all=True, drop_sums=True)


def test_a_table_has_only_one_grand_total(tmp_path):
    rows = [*BIDS[:6], summary("all six together", BIDS[:6])]
    assert read(tmp_path, rows).instance.n == 6
    assert read(tmp_path, [*rows, summary("Total", rows)]).instance.n == 7
    assert read(tmp_path, [*BIDS[:4], summary("all four together", BIDS[:4])]).instance.n == 5


def test_a_label_with_empty_cells_needs_no_agreement(tmp_path):
    rows = [[*row, "enabled"] for row in BIDS] + [["Total: account", 9999, 500, 600, " --"]]
    assert read_bids(save(tmp_path, text([[*HEADER, "status"], *rows])), CAPACITY).instance.n == 24


@pytest.mark.parametrize(("count", "kept"), [(7, 8), (20, 20)])
def test_on_a_flat_tariff_a_sum_with_no_name_must_be_of_many_rows(tmp_path, count, kept):
    rows = [["night", 90, 1, 1]] * count + [["", 90 * count, count, count]]
    assert read(tmp_path, rows).instance.n == kept


def test_a_tariff_may_be_flat_in_only_part_of_the_table(tmp_path):
    rows = [["a", 80, 1, 1], ["b", 80, 1, 1], ["", 160, 2, 2], ["d", 480, 4, 4]]
    assert read(tmp_path, rows).instance.n == 4


def test_average_may_be_a_rating(tmp_path):
    draw = random.Random(0)
    for rewards in [250], [1, 2, 3], [80, 100, 120]:
        for _ in range(20):
            ratings = draw.choices(["Good", "Average", "Poor"], k=40)
            rows = [[rating, draw.choice(rewards), 1, 1] for rating in ratings]
            assert read(tmp_path, rows).instance.n == 40


@pytest.mark.parametrize("name", ["Total", "Total Energies", "Max", "Mean Machines", ""])
@pytest.mark.parametrize("place", [0, 1, 11, 24])
@pytest.mark.parametrize("reward", [88.5, 5000])
@pytest.mark.parametrize("with_total", [False, True])
def test_a_customer_may_have_any_name(tmp_path, name, place, reward, with_total):
    rows = [*BIDS[:place], [name, reward, 3, 4], *BIDS[place:]]
    bids = read(tmp_path, rows + [summary("Total", rows)] * with_total)
    assert bids.instance.rewards.tolist() == [row[1] for row in rows]


def test_a_total_that_is_out_of_date_is_kept_and_named(tmp_path):
    for row in (
        summary("Total", BIDS[:5] + BIDS[8:]),
        summary("North total", BIDS[::2]),
        ["Total", 150, 7, 7],
    ):
        path = save(tmp_path, text([HEADER, *BIDS, row]))
        bids = read_bids(path, CAPACITY)
        assert bids.instance.n == 25 and "kept row 26 among the bids" in bids.notes[0]
        assert read_bids(path, CAPACITY, keep_all=True).notes == ()
        assert read_bids(path, CAPACITY, where=f"job!={row[0]}").instance.n == 24
        assert "kept" not in " ".join(read_bids(path, CAPACITY, where="reward<150").notes)


def flat(*sizes):
    return [["a", 90 * size, size, size] for size in sizes]


@pytest.mark.parametrize(
    ("bids", "added"),
    [
        (BIDS[:2], [("North Total", np.sum)]),
        (BIDS[:3], [("North Total", np.sum), ("Media", np.mean)]),
        (BIDS[:3], [("Total Nord", np.sum), ("Max", np.max)]),
        (flat(1, 5, 2, 8, 4, 16), [("Total Nord", np.sum), ("Media", np.mean)]),
        (flat(1, 5, 2, 7, 4), [("Min", np.min), ("Max", np.max)]),
        (flat(1, 5, 2), [("", np.sum)]),
    ],
)
def test_each_figure_that_is_kept_in_doubt_is_named(tmp_path, bids, added):
    rows = bids + [summary(label, bids, figure) for label, figure in added]
    found = read(tmp_path, rows)
    assert found.instance.n == len(rows)
    named = " ".join(re.findall("kept (.*) among", "\n".join(found.notes)))
    assert sorted(map(int, re.findall(r"\d+", named))) == list(range(len(bids) + 2, len(rows) + 2))


@pytest.mark.parametrize("bids", [BIDS[:4], flat(1, 5, 2, 7, 4)])
def test_a_fraction_where_bids_are_whole_shows_that_media_is_an_average(tmp_path, bids):
    rows = [*bids, summary("North Total", bids), summary("Media", bids, np.mean)]
    assert read(tmp_path, rows).instance.n == len(bids)


@pytest.mark.parametrize(("length", "site", "kept"), [(9, "x", 20), (10, "x", 20), (3, "", 6)])
def test_on_a_flat_tariff_north_total_needs_many_bids_or_a_blank(tmp_path, length, site, kept):
    week = flat(*range(1, length + 1))
    rows = [*([*row, "x"] for row in week), [*summary("North Total", week), site]] * 2
    assert read_bids(save(tmp_path, text([[*HEADER, "site"], *rows])), CAPACITY).instance.n == kept


def test_bids_that_double_are_not_running_totals(tmp_path):
    rows = flat(1, *(2**power for power in range(14)))
    rows[-3][0] = rows[-2][0] = "Birch Total"
    rows[-1][0] = "Total & Sons"
    assert read(tmp_path, rows).instance.n == 15


@pytest.mark.parametrize("nothing", [0, "-"])
def test_a_line_for_tax_that_could_be_a_bid_is_named(tmp_path, nothing):
    tax = ["Tax", 136, nothing, nothing]
    assert "kept row 27" in read(tmp_path, [*BIDS, summary("Total"), tax]).notes[-1]
    assert read(tmp_path, [*BIDS, tax]).notes == ()


def test_a_large_reward_that_needs_nothing_is_named(tmp_path):
    assert "kept row 26" in read(tmp_path, [*BIDS, ["Shown", 1234.5, "", ""]]).notes[0]


def test_a_sum_of_round_numbers_may_be_chance_so_it_is_only_noted(tmp_path):
    rows = [[f"j{cpu}", 10 * cpu, cpu, cpu] for cpu in [3, 1, 2, 4, 5, 15, 2, 6]]
    bids = read(tmp_path, rows)
    assert bids.instance.n == 8 and "kept row 7 among the bids, though" in bids.notes[0]


@pytest.mark.parametrize("names", [["a", "b"], ["a", "b", ""], ["a", "Total Care", "Max"]])
def test_small_whole_numbers_that_add_up_by_chance_are_bids(tmp_path, names):
    draw = np.random.default_rng(1)
    for size in [*range(20, 120, 4), 3000]:
        rows = [
            [draw.choice(names), draw.integers(1, 9), *draw.integers(1, 4, 2)] for _ in range(size)
        ]
        assert read(tmp_path, rows).instance.n == size


def test_a_word_inside_a_name_earns_not_even_a_note(tmp_path):
    rows = [[name, 250, 1, 1] for name in ["Birch Media", "Total Wine"] * 15]
    assert read(tmp_path, rows).notes == ()


@pytest.mark.parametrize("label", ["Subtotal", "North Total"])
def test_subtotals_on_a_flat_tariff_are_vouched_for_by_the_grand_total(tmp_path, label):
    weeks = [[["a", 90 * size, size, size] for size in week] for week in [[1, 1], [2], [1, 3, 2]]]
    rows = [row for week in weeks for row in [*week, summary(label, week)]]
    assert read(tmp_path, [*rows, ["Grand Total", 900, 10, 10]]).instance.n == 6


def test_the_other_shapes_have_summaries_too(tmp_path):
    path = save(tmp_path, "day,nights,reward\n2026-07-01,2,50\n2026-07-02,1,30\nTotal,3,80\n")
    assert read_bids(path, start="day", length="nights", units=1).instance.n == 2
    path = save(tmp_path, "view,shop,reward\n1,a,5\n1,b,3\n2,a,1\nTotal,,7\n")
    assert read_bids(path, {"a": 1, "b": 1}, group="view", resource="shop").instance.n == 2


@pytest.mark.parametrize("label", ["", "All", "Hotel Total"])
@pytest.mark.parametrize("weeks", [[[1, 2, 3]], [[1, 1], [2], [1, 3, 2]]])
def test_a_sum_with_no_date_is_no_stay_even_on_a_flat_tariff(tmp_path, label, weeks):
    lines = ["name,day,nights,reward"]
    for week in weeks:
        lines += [f"a,2026-07-01,{nights},{90 * nights}" for nights in week]
        lines += [f"{label},,{sum(week)},{90 * sum(week)}"]
    bids = read_bids(save(tmp_path, "\n".join(lines)), start="day", length="nights", units=1)
    assert bids.instance.n == sum(map(len, weeks)) and "left out row" in bids.notes[0]


def test_dated_stays_of_a_guest_called_summa_are_kept_on_a_flat_tariff(tmp_path):
    stays = [("a", 1), ("b", 1), ("Summa", 2), ("c", 1), ("d", 1), ("Summa", 2)]
    lines = [f"{name},2026-07-01,{nights},{90 * nights}" for name, nights in stays]
    path = save(tmp_path, "\n".join(["name,day,nights,reward", *lines]))
    bids = read_bids(path, start="day", length="nights", units=1)
    assert bids.instance.n == 6 and "kept rows 4 and 7" in bids.notes[0]
