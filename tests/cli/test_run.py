import csv
import json
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import olp
from olp.cli import main
from olp_tables.command.policies import POLICIES
from olp_tables.command.rivals import resolving

ROOT = Path(__file__).parents[2]
BIDS = ROOT / "examples" / "bids.csv"
CAPACITY = ["--capacity", "cpu=4000", "--capacity", "memory=16000"]


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert main(["run", *map(str, arguments)]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in arguments else " ".join(out.split())

    return run


@pytest.fixture
def table():
    return np.loadtxt(BIDS, delimiter=",", skiprows=1, usecols=(2, 3, 4))


@pytest.fixture
def secretaries(tmp_path):
    path = tmp_path / "secretaries.csv"
    path.write_text("reward,seats\n" + "".join(f"{i * 7919 % 1009},1\n" for i in range(1024)))
    return path


@pytest.mark.parametrize(("reward", "total"), [(1.6, "3.20"), (0.002, "0.004000")])
def test_small_earnings_keep_their_last_zeros_and_so_line_up(run, tmp_path, reward, total):
    (path := tmp_path / "small.csv").write_text("reward,cpu\n" + f"{reward},1\n" * 2)
    assert f"hindsight optimum {total} 100.0%" in run(path, "--capacity", "cpu=2")


def test_the_figures_agree_with_highs_a_plain_loop_and_the_output(run, table, tmp_path):
    result = run(BIDS, *CAPACITY, "--json", "--output", tmp_path / "out.csv")
    rewards, demands, capacity = table[:, 0], table[:, 1:], np.array([4000, 16000])
    best = linprog(-rewards, demands.T, capacity, bounds=(0, 1))
    assert (result["n"], result["m"]) == (2000, 2)
    assert result["optimum"] == pytest.approx(-best.fun)
    assert [r["hindsight_price"] for r in result["resources"]] == pytest.approx(
        -best.ineqlin.marginals
    )

    left, earned = capacity, 0
    for reward, demand in zip(rewards, demands, strict=True):
        if (demand <= left).all():
            left, earned = left - demand, earned + reward
    assert result["first_come"]["value"] == pytest.approx(earned)

    with (tmp_path / "out.csv").open(newline="") as file:
        x = np.array([int(row["accepted"]) for row in csv.DictReader(file)])
    assert result["value"] == pytest.approx(rewards @ x)
    assert result["ratio"] == pytest.approx(rewards @ x / -best.fun)
    assert [r["used"] for r in result["resources"]] == pytest.approx(x @ demands)


def test_the_command_gives_what_the_library_gives(run, table):
    flags = ["--policy", "OLA", "--epsilon", "1/8", "--seed", 3, "--trials", 5, "--json"]
    result = run(BIDS, *CAPACITY, *flags)
    instance, policy = olp.Instance(table[:, 0], table[:, 1:], [4000, 16000]), olp.OLA(1 / 8)
    alone = olp.run(policy, instance, rng=3)
    assert result["value"] == alone.value
    assert [r["price"] for r in result["resources"]] == alone.prices[-1].tolist()
    assert result["shuffles"]["mean"] == olp.simulate(policy, instance, trials=5, rng=3).mean


def test_the_report_shows_what_re_solving_would_have_earned(run, table):
    instance = olp.Instance(table[:, 0], table[:, 1:], [4000, 16000])
    result = run(BIDS, *CAPACITY, "--json")
    assert (result["policy"], result["forecast"], result["resolving"]["every"]) == ("dla", None, 20)
    plain = olp.run(olp.related.Resolving(20), instance, rng=0)
    assert result["resolving"]["value"] == pytest.approx(plain.value, rel=0.01)
    assert run(BIDS, *CAPACITY, "--policy", "resolving").count("re-solving, every 32") == 1


def test_a_large_table_is_re_solved_less_often_at_little_loss():
    instance = olp.examples.uniform(200_000, 5, rng=0)
    earned = olp.run(resolving(instance), instance, rng=0)
    assert len(earned.prices) < 30
    assert earned.value > 0.97 * olp.solve(instance).value


def test_re_solving_does_not_give_a_scarce_stock_away_before_its_first_solve():
    instance = olp.Instance(np.random.default_rng(0).random(20_000), np.ones(20_000), 200)
    assert olp.run(resolving(instance), instance, rng=0).value > 0.9 * olp.solve(instance).value


def test_history_runs_the_forecast(run, tmp_path):
    stays, history = (tmp_path / name for name in ["stays.csv", "stays-2025.csv"])
    for path in stays, history:  # the manual's example has them whole
        path.write_text("\n".join((BIDS.parent / path.name).read_text().split()[::25]))
    flags = [stays, "--start=arrival", "--length=nights", "--reward=price", "--units=3"]
    flags += ["--history", history, "--json"]
    result = run(*flags, "--output", tmp_path / "out.csv")
    shape = {"start": "arrival", "length": "nights", "reward": "price", "units": 3}
    bids = olp.tables.read_bids(stays, history=history, **shape)
    alone = olp.run(
        olp.related.Forecast(bids.history, result["forecast"]["every"]), bids.instance, rng=0
    )
    assert (result["policy"], result["value"]) == ("forecast", alone.value)
    accepted = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1, usecols=3)
    assert accepted.tolist() == alone.x.tolist()
    assert "364 days later" in result["history"][0]
    beside = run(*flags, "--policy", "greedy")
    assert beside["value"] == beside["first_come"]["value"]
    assert beside["forecast"]["value"] == alone.value


def test_hundreds_of_periods_take_a_few_lines(run, tmp_path):
    rows = [f"{t},{t + 1},{1000 if t == 123 else 5},1,1\n" for t in range(300)] * 3
    (path := tmp_path / "jobs.csv").write_text("from,to,reward,cpu,gpu\n" + "".join(rows))
    flags = ["--start=from", "--end=to", "--capacity=cpu=2", "--capacity=gpu=4", "--policy=greedy"]
    report = run(path, *flags)
    assert "900 bids for 300 periods, 0 to 299" in report
    assert "cpu 2 100.0% 300 300 gpu 4 50.0% 0 0" in report
    assert "hindsight price cpu 123 2 2 - 1,000" in report
    assert len(report.partition("The paper has no theorem")[0]) < 650


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_stays_within_capacity(run, secretaries, policy):
    column = "reward" if policy == "msvv" else "seats"  # AdWords spends the reward itself
    result = run(secretaries, "--capacity", f"{column}=300", "--policy", policy, "--json")
    assert 0 < result["resources"][0]["used"] <= 300
    assert 0 < result["ratio"] <= 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("seats=100", "epsilon = 1/64 (the default)"),
        ("seats=100", "Theorem 1 is not met"),
        ("seats=500000", "is met. It asks that each capacity be 454,261 times"),  # 10·64²·ln 2¹⁶
        ("seats=500000", "at least 76.5% of the optimum"),
        ("seats=500 --epsilon 0.5", "epsilon is too large"),
        ("seats=1,000,000 --epsilon 0,03", "at least 55.0%"),
        ("seats=1e9 --group reward --policy ola", "says nothing of ola: the paper analyses only"),
        ("seats=100 --policy ola", "Proposition 1 is not met"),
        ("seats=100 --policy greedy", "no theorem"),
        ("seats=100 --group reward", "1,009 arrivals with up to 2 options"),
        ("seats=100 --group reward", "Theorem 3"),
    ],
)
def test_the_report_says_what_is_promised(run, secretaries, flags, words):
    assert words in run(secretaries, "--capacity", *flags.split())


@pytest.mark.parametrize("row", ["5,1", "0,0", "-1,1", "5,"])
def test_a_single_bid_is_no_trouble(run, tmp_path, row):
    path = tmp_path / "one.csv"
    path.write_text(f"reward,cpu\n{row}\n")
    assert run(path, "--capacity", "cpu=1", "--json")["value"] == 0  # DLA only watches the first
    assert "1 bid for 1 resource" in run(path, "--capacity", "cpu=0", "--trials", 2)


def test_a_flag_overrides_the_file_of_capacities(run):
    capacities = ROOT / "examples" / "capacities.csv"
    result = run(BIDS, "--capacities", capacities, "--capacity", "CPU=7", "--json")
    assert {r["name"]: r["capacity"] for r in result["resources"]} == {"cpu": 7, "memory": 16000}


@pytest.fixture
def said(tmp_path, monkeypatch, capsys):
    """Run the command among some files, and return its output and its notes."""
    monkeypatch.chdir(tmp_path)

    def said(line, **files):
        for name, content in files.items():
            Path(f"{name}.csv").write_text(content)
        main(["run", *line.split()])
        return capsys.readouterr()

    return said


def test_a_flag_that_has_no_effect_is_mentioned(said):
    table = "room,extras,a\n5,1,1\n9,1,1\n2,20,1\n"
    line = "bids.csv --capacity a=1 --json --reward room --reward extras --seed 1 --seed 1 --jobs 2"
    out, err = said(line, bids=table)
    assert json.loads(out)["optimum"] == 20
    assert err.splitlines() == [
        "olp: note: --reward is given 2 times, and only the last counts: extras",
        "olp: note: --jobs is ignored, since it only shares out the shuffles of --trials",
    ]


def test_sums_are_kept_unless_dropped_and_a_total_of_capacities_is_named(said):
    files = {"bids": "reward,a,b\n5,1,0\n7,0,1\n12,1,1\n", "stock": "x,y\na,2\nb,2\nTotal,4\n"}
    out, err = said("bids.csv --capacities stock.csv --json", **files)
    assert json.loads(out)["optimum"] == 24
    assert "stock.csv: left out row 4" in err and "give --drop-sums" in err
    out, err = said("bids.csv --capacities stock.csv --json --drop-sums")
    assert json.loads(out)["optimum"] == 12
    assert "bids.csv: left out row 4" in err


def test_a_name_cannot_control_the_terminal(said):
    red = "\x1b[31mred"
    files = {"bids": f"reward,shop\n5,{red}\n", "stock": f"resource,capacity\n{red},2\n"}
    report = said("bids.csv --resource shop --capacities stock.csv", **files).out
    mixed = f"reward,a,currency\n1,1,{red}\n1,1,EUR\n"
    error = said("bids.csv --capacity a=1", bids=mixed).err
    note = said("bids.csv --capacity a=1 --keep-all").err
    for output in report, error, note:
        assert "\x1b" not in output and r"\x1b[31mred" in output


def test_the_table_as_its_own_history_is_warned_of_first(said):
    out, err = said("bids.csv --capacity a=1 --history bids.csv", bids="reward,a\n5,1\n7,1\n")
    assert "sees them in advance" in err
    assert " ".join(out.split()).index("in advance") < out.index("earned")


def test_dual_descent_is_shown_with_both_of_its_steps(run, secretaries):
    flags = [secretaries, "--capacity=seats=300", "--policy=dual-descent"]
    result = run(*flags, "--json")
    instance = olp.tables.read_bids(secretaries, {"seats": 300}).instance
    for figures, scale in (result, True), (result["unscaled"], False):
        policy = olp.related.DualDescent(scale=scale)
        assert figures["value"] == olp.run(policy, instance, rng=0).value
    assert f"dual-descent, unscaled {result['unscaled']['value']:,.2f}" in run(*flags)


def test_notes_go_to_standard_error(tmp_path, capsys):
    path = tmp_path / "bids.csv"
    path.write_bytes("Gebot;Fläche\n1,5;1\n".encode("cp1252"))
    assert main(["run", str(path), "--reward=gebot", "--capacity=fläche=1", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["optimum"] == 1.5
    assert "read as cp1252" in err and "decimal commas" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bids.csv", "as in --capacity"),
        ("nothing.csv --capacity cpu=1", "nothing.csv: No such file"),
        ("bids.csv --capacity gpu=1", "no column 'gpu'"),
        ("bids.csv --capacity cpu", "'cpu' is not a column's name and an amount"),
        ("bids.csv --capacity cpu=-1", "0 or more"),
        ("bids.csv --capacity cpu=1,000", "ambiguous; write 1000 or 1"),
        ("bids.csv --capacity cpu=1 --capacity cpu=2", "twice"),
        ("bids.csv --capacity cpu=1 --epsilon 1", "between 0 and 1"),
        ("bids.csv --capacity cpu=1 --epsilon 1/0", "between 0 and 1"),
        ("bids.csv --capacity cpu=1 --epsilon 0.1 --policy greedy", "has no epsilon"),
        ("bids.csv --capacity cpu=1 --policy best", "dla"),
        ("bids.csv --capacity cpu=1 --policy msvv", "only for AdWords"),
        ("bids.csv --capacity cpu=1 --policy forecast", "add --history"),
        ("bids.csv --capacity cpu=1 --history none.csv", "none.csv: No such file"),
        ("bids.csv --capacity cpu=1 --history limits.csv", "no column 'reward'"),
        ("bids.csv --capacity cpu=1 --history limits.csv --output limits.csv", "it is an input"),
        ("bids.csv --start cpu --length cpu", "as in --units"),
        ("bids.csv --units 3", "--units is for stays"),
        ("bids.csv --units few", "'few' is not an amount"),
        ("bids.csv --capacity cpu=1 --end cpu", "--end is for stays"),
        ("bids.csv --units 3 --start cpu", "either --length or --end"),
        ("bids.csv --units 3 --start cpu --length cpu --end cpu", "either --length or --end"),
        ("bids.csv --units 3 --start cpu --length cpu --capacity cpu=1", "not both"),
        ("bids.csv --units 3 --start cpu --length cpu --resource cpu", "and not --units"),
        ("bids.csv --capacity cpu=1 --demand cpu", "--demand goes with"),
        ("bids.csv --capacity cpu=1 --warm-up 0", "goes with --policy primal-rounding-exact"),
        ("bids.csv --capacity cpu=1 --where cpu", "--where cpu is not a column, one of"),
        ("bids.csv --capacity cpu=1 --trials 1", "2 or more"),
        ("bids.csv --capacity cpu=1 --jobs 0", "1 or more"),
        ("bids.csv --capacity cpu=1 --sheet a", "not a workbook"),
        ("bids.csv --capacity cpu=1 --output ./bids.csv", "it is an input"),
        ("bids.csv --capacities limits.csv --output limits.csv", "it is an input"),
        ("bids.csv --capacity cpu=1 --output no/out.csv", "no folder"),
        ("bids.csv --capacity cpu=1 --output out.pdf", "end the name in"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(tmp_path, monkeypatch, capsys, line, message):
    files = {"bids.csv": "reward,cpu\n2,1\n", "limits.csv": "resource,capacity\ncpu,1\n"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        raise SystemExit(main(["run", *line.split()]))
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_the_example_tables_are_the_generated_ones(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "generate.py"))["main"](tmp_path)
    made, kept = ({p.name: p.read_text() for p in f.glob("*.csv")} for f in (tmp_path, BIDS.parent))
    assert made == kept


@pytest.fixture
def manual(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return (ROOT / "book" / "your-own-bids.md").read_text(encoding="utf-8")


def test_the_manual_shows_what_the_command_prints(manual, capsys):
    sessions = re.findall(r"```bash\nolp (run examples/[^`]*)```\n\n```text\n([^`]*)```", manual)
    assert len(sessions) == manual.count("```bash") == 6
    notes = []
    for command, shown in sessions:
        assert main(shlex.split(command.replace("\\\n", ""))) == 0
        out, err = capsys.readouterr()
        assert " ".join(shown.split()) in " ".join(out.split())
        notes += err.replace("\\", "/").split()
    assert notes == re.search(r"```text\n(olp: note[^`]*)```", manual)[1].split()


def test_the_manual_shows_what_its_python_prints_and_what_its_tables_hold(manual, capsys):
    [(code, shown)] = re.findall(r"```python\n([^`]*)```\n\n```text\n([^`]*)```", manual)
    exec(code, {})
    assert capsys.readouterr().out == shown
    tables = re.findall(r"<\.\./(examples/\S+)>[^\n]*\n\n```text\n([^`]*)```", manual)
    assert len(tables) == 5
    for name, lines in tables:
        assert set(lines.splitlines()) - {"..."} <= set(Path(name).read_text().splitlines())


def test_the_choice_of_rows_reaches_the_reader_and_the_output_keeps_the_rows(run, tmp_path):
    rows = ["c,3,200,1", "b,2,120,1", "x,0,500,1", "a,1,80,1", "Total,9,900,4"]
    (path := tmp_path / "log.csv").write_text("\n".join(rows))
    flags = [path, "--no-header", "--reward=3", "--capacity=4=1", "--policy=greedy", "--json"]
    assert (run(*flags)["n"], run(*flags, "--keep-all")["n"]) == (4, 5)
    result = run(*flags, "--where", "2>=1", "--order-by=2", "--output", tmp_path / "out.csv")
    assert (result["value"], result["optimum"]) == (80, 200)
    written = (tmp_path / "out.csv").read_text().split()
    assert written == [f"{row},{x}" for row, x in zip(rows, [0, 0, "", 1], strict=False)]
    for first, second in ["24", "42"]:  # column 4 is all ties, so either way the 500 comes first
        assert run(*flags, "--order-by", first, "--order-by", second)["value"] == 500


@pytest.mark.parametrize(
    ("keywords", "name"),
    [
        ({"start": "day"}, "length"),
        ({"demand": "cpu"}, "resource"),
        ({"start": "day", "length": "cpu"}, "dates"),
        ({"reward": "size"}, "decimal"),
        ({"sheet": "a"}, "sheet"),
        ({"reward": "2"}, "no_header"),
        ({"where": "cpu=2"}, "where"),
        ({"group": "id"}, "keep_all"),
    ],
)
def test_python_is_told_of_keywords_and_the_command_of_flags(tmp_path, capsys, keywords, name):
    (path := tmp_path / "a.csv").write_text("id;day;size;reward;cpu\n1E+18;1/2/2026;1,234;5;1\n")
    flags = [f"--{keyword}={value}" for keyword, value in keywords.items()]
    assert main(["run", str(path), "--capacity=cpu=1", *flags]) == 2
    said = capsys.readouterr().err
    assert f"--{name.replace('_', '-')}" in said and f"{name}=" not in said
    with pytest.raises(ValueError, match=f"{name}=") as refusal:
        olp.tables.read_bids(path, {"cpu": 1}, **keywords)
    assert " --" not in str(refusal.value)


def test_a_cluster_needs_shuffles_an_address_and_the_extra(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)  # as if it were not installed
    for flags, message in [
        (["--scheduler", "tcp://127.0.0.1:0"], "add --trials"),
        (["--scheduler", "", "--trials", "2"], "needs an address"),
        (["--scheduler", "tcp://127.0.0.1:0", "--trials", "2"], 'pip install ".[dask]"'),
    ]:
        assert main(["run", str(BIDS), *CAPACITY, *flags]) == 2
        assert message in capsys.readouterr().err
