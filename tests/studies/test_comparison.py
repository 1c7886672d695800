import base64
import html
import json
import re
from math import inf

import pytest
from sweeps import made_up, rows_of

import swarm3d
from swarm3d.studies._intervals import Figure
from swarm3d.studies._tables import write_tables
from swarm3d.studies._wording import describe, figure_cell

HOSTILE = "=<script>$x$ é"
TIMES = {
    "all open": [60.0, 62.0, 64.0, 66.0],
    HOSTILE: [70.0, 73.0, 74.0, 79.0],
    "stuck": [80.0, 90.0, inf, inf],
    "broken": [60.0, "=it <b>broke</b>", 60.0, 80.0],
}


def words_of(page):
    body = page[page.index("<body>") :]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_the_report_gives_figures_and_bounds_and_lists_the_runs_that_did_not_finish(tmp_path):
    warnings = swarm3d.report(made_up(tmp_path, TIMES, name=HOSTILE), tmp_path / "study.html")
    page = (tmp_path / "study.html").read_text("utf-8")
    assert "<script" not in page and "<b>broke" not in page
    for words in (
        "all open 4 63.0 58.9 to 67.1",  # t(3) = 3.182, times 2.582 / 2
        "+11.0 +8.7 to +13.3",  # of 10, 11, 10 and 13
        "stuck 4 2 unfinished at least 92.5",
        "broken 4 1 failed at least 50.0",
        "broken 2 Failed =it <b>broke</b>",
        "stuck 3 Unfinished 1 of 100 remain at 100 s.",
    ):
        assert words in words_of(page)
    assert warnings[0].startswith("2 runs did not finish. In 'stuck',")
    assert warnings[1].startswith("1 run failed.") and "72 seeds" in warnings[-1]
    charts = [base64.b64decode(data).decode() for data in re.findall(r'base64,([^"]+)"', page)]
    assert len(charts) == 6
    assert all("2 unfinished" in chart and "1 failed" in chart for chart in charts)


@pytest.mark.parametrize(
    "times",
    [{"a": [None]}, {"a": [60.0]}, {"a": ["lost", "lost"], "b": [inf, inf]}],
    ids=["empty", "one run", "none finished"],
)
def test_a_sweep_with_little_to_say_still_has_a_report(tmp_path, times):
    swarm3d.report(swarm3d.open_sweep(made_up(tmp_path, times)), tmp_path / "study.html")
    words = words_of((tmp_path / "study.html").read_text("utf-8"))
    assert "no figure" in words and not re.search(r"\b(nan|inf|None)\b", words)


@pytest.mark.parametrize("width", [60, 200])
def test_the_terminal_says_the_same(tmp_path, width):
    text = describe(swarm3d.open_sweep(made_up(tmp_path, TIMES))._results, [], width)
    for words in ("63.0 (58.9 to 67.1)", "4 (2 unfinished)", "at least 92.5", "seed 2: =it"):
        assert words in text


def test_a_stopped_sweep_leaves_out_the_quick_runs_beyond_its_first_gap(tmp_path):
    sweep = swarm3d.open_sweep(made_up(tmp_path, {"a": [60.0, 70.0, None, 10.0]}))
    assert sweep.statistics["variants"][0]["evacuation_s"]["mean"]["value"] == 65
    assert sweep.to_dataframe()["status"].tolist()[2:] == ["pending", "complete"]
    assert "1 of its 4 runs have not been made" in sweep.statistics["warnings"][0]


def test_the_table_holds_no_formula(tmp_path):
    write_tables(tmp_path, swarm3d.open_sweep(made_up(tmp_path, TIMES))._results)
    rows = rows_of(tmp_path / "runs.csv")
    assert rows[4]["variant"] == f"'{HOSTILE}" and rows[13]["problem"] == "'=it <b>broke</b>"
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]


@pytest.mark.parametrize(
    ("text", "words"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 9}', "newer")]
)
def test_a_damaged_plan_is_named(tmp_path, text, words):
    (tmp_path / "sweep.json").write_text(text)
    with pytest.raises(swarm3d.InputError, match=words):
        swarm3d.open_sweep(tmp_path)


@pytest.mark.parametrize(
    ("figure", "cell"),
    [
        (Figure(61.26, 59.5, 63.04), ("+61.3", "+59.5 to +63.0")),
        (Figure(0.31, 0.02, 0.6), ("+0.31", "+0.02 to +0.60")),
        (Figure(-1.6, -1.62, -1.58), ("-1.60", "-1.62 to -1.58")),
        (Figure(0.0, 0.0, 0.0), ("+0.0", "+0.0 to +0.0")),
    ],
)
def test_rounding_neither_closes_an_interval_nor_puts_zero_in_it(figure, cell):
    assert figure_cell(figure, "evacuation_s", signed=True) == cell


def test_a_sweep_is_not_taken_for_a_run(drill, tmp_path):
    folder = made_up(tmp_path / "study", TIMES)
    with pytest.raises(swarm3d.InputError, match=r"is a sweep.*--trajectories"):
        swarm3d.open_run(folder)
    with pytest.raises(swarm3d.InputError, match="holds a sweep"):
        swarm3d.run(swarm3d.load_scenario(drill), folder, force=True)


@pytest.mark.parametrize("key", ["simulated_s", "figures", "curve"])
def test_a_run_with_a_spoilt_value_counts_as_not_made(tmp_path, key):
    path = next(made_up(tmp_path, {"a": [60.0, 70.0]}).glob("runs/*/seed-2.json"))
    path.write_text(json.dumps(json.loads(path.read_text()) | {key: "N/A"}))
    assert swarm3d.open_sweep(tmp_path).statistics["pending"] == 1
