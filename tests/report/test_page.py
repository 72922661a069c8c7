"""The page in a real browser."""

import csv
import json
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

import crewsched
from crewsched.checker.explanations.margins import LIMITS
from crewsched.checker.objectives.declarations import FORMAT_1, TRADED
from crewsched.checker.verdict import RULE_NAMES
from crewsched.cli.main import main

from builders import HOSTILE_NAMES, flight, instance, member, round_trip

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not CHROMIUM, reason="the browser tests need chromium on the PATH"),
]


@contextmanager
def opened(path, width=1280):
    """Fails if the page logs anything, opens a dialog, or asks for anything but itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--host-resolver-rules=MAP * ~NOTFOUND"])
        page, trouble, requests = browser.new_page(viewport={"width": width, "height": 800}), [], []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.on("request", lambda request: requests.append(request.url))
        page.set_default_timeout(5000)
        page.goto(path.as_uri())
        assert trouble == []
        yield page
        browser.close()
    assert trouble == [] and requests == [path.as_uri()]


def is_shown(figure, text):
    """The page and the run's tables round apart, so they may differ in the last digit shown."""
    last_digit = 10 ** -len(text.partition(".")[2])
    return abs(float(text.replace(",", "")) - figure) <= 0.6 * last_digit


def test_choosing_sorting_filtering_and_hovering(run):
    alternatives = list(csv.DictReader((run / "alternatives.csv").read_text().splitlines()))
    assert len(alternatives) > 1 and "cheapest" in alternatives[0]["label"]
    with opened(run / "report.html") as page:
        assert "Roster A01 fills 84 of 85 seats" in page.inner_text("#summary")
        assert "nobody can get there" in page.inner_text("#open")
        page.click("#alternatives tbody tr:last-child")
        amounts = re.findall(r"costs (\d[\d,]*)", page.inner_text("#summary"))
        assert any(is_shown(float(alternatives[-1]["cost"]), each) for each in amounts)
        assert alternatives[-1]["id"] in page.inner_text(
            "#gantt h2"
        ) and "members have another roster" in page.inner_text("#compare")
        for pick in (min, max):
            page.click("#alternatives th button:text-matches('^Requests denied')")
            first = pick(alternatives, key=lambda row: float(row["requests_denied"]))
            assert page.inner_text("#alternatives tbody tr").startswith(first["id"])
        page.locator("#choice .point:not(.chosen)").first.dispatch_event("click")
        assert alternatives[-1]["id"] not in page.inner_text("#gantt h2")
        page.locator("#chart .flight").first.hover()
        assert "A → B" in page.inner_text("#tip")
        assert set(HOSTILE_NAMES) <= set(page.locator("#chart text.name").all_text_contents())
        page.fill("#name", "=1")
        assert page.inner_text("#showing") == "1 to 1 of 1"
        page.select_option("#language", label="Português")
        assert "preenche 84 dos 85 postos" in page.inner_text(
            "#summary"
        ) and "ninguém consegue chegar" in page.inner_text("#open")
        assert "CA-MP" in page.inner_text("#search")


def test_the_page_has_a_column_for_each_objective_and_limit_in_use(run):
    with opened(run / "report.html") as page:
        for language, name in enumerate(("English", "Português")):
            page.select_option("#language", label=name)
            objectives = page.locator("#alternatives th").all_text_contents()
            assert {each.label[language] for each in TRADED if each.name in FORMAT_1} <= set(objectives)
            limits = page.locator("#margins th").all_text_contents()[1:]
            assert len(limits) >= 8 and set(limits) <= {rule.label[language] for rule in LIMITS}


def test_runs_and_a_hand_made_roster_share_a_page(run, tmp_path):
    rows = (run / "roster.csv").read_text().splitlines()
    (tmp_path / "by hand.csv").write_text("\n".join(row for row in rows if ",off," not in row))
    assert main(["report", str(run), "language=pt", f"out={tmp_path / 'again.html'}"]) == 0
    assert main(["compare", str(run), str(tmp_path / "by hand.csv"), f"out={tmp_path / 'both.html'}"]) == 0
    with opened(tmp_path / "again.html") as page:
        assert page.inner_text("#choice h2") == "As alternativas"
    with opened(tmp_path / "both.html") as page:
        assert page.inner_text("#differing") == "0 of 7 members have another roster."
        page.click("#alternatives tbody tr:last-child")
        assert "It is not legal" in page.inner_text("#summary") and "days_off" in page.inner_text("#open")
        page.select_option("#language", label="Português")
        assert "mínimo de folgas" in page.inner_text("#open")
        assert [name for name in RULE_NAMES if re.search(rf"\b{name}\b", page.inner_text("main"))] == []


def test_those_set_aside_are_named_at_the_top_and_listed_with_the_cause(tmp_path):
    crew = [member(), member(HOSTILE_NAMES[0], start_airport="C")]
    made = instance([*round_trip(0), flight("AC", 0, "10:00", seats={})], crew)
    crewsched.solve(made, out=tmp_path, overrides=["stop.generations=2", "on_conflict=set_aside"])
    with opened(tmp_path / "report.html") as page:
        assert HOSTILE_NAMES[0] in page.inner_text("#summary .warning")
        assert f"{HOSTILE_NAMES[0]} is stranded at C" in page.inner_text("#open")
        assert "only alternative" in page.inner_text("#advice") and page.locator("#choice svg").count() == 0
        page.select_option("#language", label="Português")
        assert "está em C, sem volta legal" in page.inner_text("#open")


@pytest.fixture(scope="module")
def paid_run(tmp_path_factory):
    out = tmp_path_factory.mktemp("paid")
    crewsched.solve(crewsched.load("two-bases"), out=out, overrides=["islands=1", "stop.generations=1"])
    return out


def test_a_manager_reads_advice_and_money_and_sets_limits(paid_run):
    summary = json.loads((paid_run / "summary.json").read_text())
    alternatives = list(csv.DictReader((paid_run / "alternatives.csv").read_text().splitlines()))
    with opened(paid_run / "report.html") as page:
        assert page.inner_text("#summary").startswith(f"{summary['recommended']} is recommended")
        assert "Guesses: the night premium" in page.inner_text("#money")
        _, whole, _, *by_base = page.locator("#costs tr.total td").all_text_contents()
        amounts = [int(re.sub(r"\D", "", text)) for text in (whole, *by_base)]
        assert whole.startswith("R$") and len(by_base) == 2
        assert amounts[0] == pytest.approx(summary["cost"], abs=1) == sum(amounts[1:])
        assert page.inner_text("#idle") == "All 68 available members fly." and page.locator("#shares svg").count() == 3
        fewest = min(alternatives, key=lambda row: float(row["requests_denied"]))["requests_denied"]
        page.fill("#limit-requests_denied", "0")
        remaining = sorted(row["id"] for row in alternatives if row["requests_denied"] == fewest)
        assert [text[:3] for text in page.locator("#alternatives tbody tr").all_text_contents()] == remaining
        page.fill("#limit-cost", "0")
        assert page.inner_text("#count").startswith("0 of") and "resume=true limits." in page.inner_text("#count")


def test_the_gantt_shows_totals_requests_and_open_flights(run):
    summary = json.loads((run / "summary.json").read_text())
    with opened(run / "report.html") as page:
        denied, granted = (page.locator(f"#chart rect.{kind}").count() for kind in ("denied", "granted"))
        assert (denied, denied + granted) == (summary["requests_denied"], 14)
        assert page.locator("#chart text.total").count() == 4 * 7
        page.locator("#chart .openFlight").hover()
        assert "C → D" in page.inner_text("#tip")
        assert page.inner_text("#idle").startswith(f"{7 - summary['crew_used']} of 7")


def test_a_phone_shows_every_trade_off_column_without_scrolling(paid_run):
    with opened(paid_run / "report.html", width=360) as page:
        page.select_option("#language", label="Português")
        cells = page.locator("#alternatives tbody tr:first-child td")
        assert cells.count() >= 6 and all(
            box["x"] + box["width"] <= 360 for box in (c.bounding_box() for c in cells.all())
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_shows_the_parts_of_delay_risk_and_strain_and_the_worst_of_each(paid_run):
    summary = json.loads((paid_run / "summary.json").read_text())
    members = list(csv.DictReader((paid_run / "hardships.csv").read_text().splitlines()))
    assert sum(float(each["strain"]) for each in members) == pytest.approx(summary["strain"], abs=0.05)
    with opened(paid_run / "report.html") as page:
        assert page.locator("#advice p").count() <= 3 and "R$\xa0125 for each unit of delay risk" in page.inner_text(
            "#worths"
        )
        assert is_shown(summary["delay_risk"], page.locator("#risk-parts tr.total td").nth(1).inner_text())
        _, count, share = page.locator("#strain-parts tr:has-text('sleepy') td").all_text_contents()
        assert is_shown(summary["sleepy_landings"], count) and 50 < int(share.rstrip("%")) <= 100
        assert summary["connection_risk"] == 0 == page.locator("#worst-connection").count()  # all stay on one aircraft
        for kind, column in (("duty", 4), ("rest", 4), ("landing", 2)):
            cells = page.locator(f"#worst-{kind} td:nth-child({column})").all_text_contents()
            chances = [int(each.rstrip("%")) for each in cells]
            assert len(chances) == 15 and chances == sorted(chances, reverse=True)
        worst = max(members, key=lambda each: float(each["strain"]))
        assert is_shown(float(worst["strain"]), page.locator("#member-hardships tbody td").nth(5).inner_text())
