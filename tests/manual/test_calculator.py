"""The calculator in Chromium and Firefox, against the library."""

import ast
import contextlib
import io
import re
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import pytest

import critvals
import textbook
from critvals._export.formulas import everything, formula_of
from critvals._export.selection import chosen_surfaces
from critvals._export.vectors import _corners as corners_of
from critvals._statistics import STATISTICS
from critvals.simulate.designs.default_search import default_maximum

README = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
OFFERED = {name: one for name, one in STATISTICS.items() if (one.same_law_as or one) in everything()}
SETTLED = "() => !document.querySelector('#summary[aria-busy]')"
# Types into the form as a user would, without a round trip for each field.
FILL = """async (texts) => {
  const settled = async () => {
    do await new Promise((resolve) => setTimeout(resolve));
    while (document.querySelector("#summary[aria-busy]"));
  };
  for (const [name, text] of Object.entries(texts)) {
    const control = document.getElementById(`field-${name}`);
    if (!control) continue;
    control.value = text;
    if (name === "name") control.dispatchEvent(new Event("input", { bubbles: true }));
  }
  document.getElementById("calculator-form").requestSubmit();
  await settled();
}"""
READ = """() => ({
  summary: document.getElementById("summary").textContent,
  numbers: [...document.querySelectorAll(".calculator data")].map((one) => Number(one.value)),
  python: document.querySelector("#details pre")?.textContent,
})"""

HAS_NO_SUCH_CHOICE = (
    "() => [...document.querySelectorAll('#fields select')].some((one) => one.selectedIndex < 0)"
)
# The values of the visible lists, and those after each change of one list that the form allows.
CHOICES = """() => {
  const lists = [...document.querySelectorAll("#fields select:not(#field-level)")];
  const isIdle = (one) => one.id === "field-drift" && !/^ct?$/.test(lists[0].value);
  const state = () => lists.map((one) => (isIdle(one) ? "" : one.value));
  const others = lists.flatMap((list) => {
    const before = list.value;
    const found = [...list.options].filter((one) => !one.disabled)
      .map((one) => ((list.value = one.value), state()));
    list.value = before;
    return found;
  });
  return [state(), others];
}"""


class Calculator:
    def __init__(self, page, address):
        self.page, self.address, self.requests, self.errors = page, address, [], []
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(error))

    def open(self, **query):
        self.page.goto(f"{self.address}calculator.html?{urlencode(query, doseq=True)}")
        return self.read()

    def fill(self, **texts):
        self.page.evaluate(FILL, {key: str(value).lower() for key, value in texts.items()})
        return self.page.evaluate(READ)

    def read(self):
        self.page.wait_for_function(SETTLED)
        return self.page.evaluate(READ)

    def tables(self):
        return [Path(url).stem for url in self.requests if "/tables/" in url]


@pytest.fixture
def calculator(browser, served):
    with browser.new_context(viewport={"width": 360, "height": 640}) as context:
        calculator = Calculator(context.new_page(), served)
        yield calculator
    assert calculator.errors == []
    assert [url for url in calculator.requests if not url.startswith(calculator.address)] == []


def parameters_in(call):
    """Those that are written out, and so not the bound."""
    (asked,) = (line.value for line in ast.walk(ast.parse(call)) if isinstance(line, ast.Assign))
    return {one.arg: ast.literal_eval(one.value) for one in asked.keywords if one.arg != "bound"}


def printed_by(call):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(call, {})
    return list(map(float, output.getvalue().split()))


def test_its_examples_give_the_numbers_of_the_library(calculator):
    def example(label):
        calculator.open()
        with calculator.page.expect_navigation():
            calculator.page.locator("article").get_by_role("link", name=label, exact=True).click()
        calculator.read()
        return calculator.page.locator(".calculator data").all_inner_texts()

    p, *critical = example("Engle-Granger with AIC")
    logs = np.log(critvals.read(Path(__file__).parents[2] / "examples" / "us_macro.csv"))
    report = repr(textbook.run_test("engle-granger-t", logs[["realcons", "realgdp"]], lags="aic"))
    assert f"p-value          {p}\n" in report
    assert "critical values  {} at 1%, {} at 5%, {} at 10%".format(*critical) in report
    assert f"lags=4), 3)\n{float(example('ADF')[0]):.3f}\n" in README
    johansen = float(example("Johansen's trace")[1])
    assert f'trend="crt"), 1)\n{johansen:.1f}\n' in README
    assert f"3.8314):.3e}}\"\n'{example('KPSS')[0]}'\n" in README


def test_a_search_takes_the_numbers_that_a_report_prints(calculator):
    shocks = np.random.default_rng(0).standard_normal(122)
    result = critvals.run_test(
        "adf-t", np.convolve(shocks, [1, 0.8, 0.6], "valid").cumsum(), lags="aic", method="textbook"
    )
    assert 0 < result.lags < 13 == result.distribution.params["max_lags"]
    shown = calculator.open(
        name="adf-t", x=result.statistic, nobs=result.nobs, lags=result.lags, rule="aic", max_lags=13
    )
    assert shown["numbers"][0] == pytest.approx(result.pvalue, rel=1e-9)
    assert printed_by(shown["python"]) == pytest.approx(shown["numbers"][::2][:2], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "options", "lost", "hint"),
    [
        ("adf-t", {"lags": 2}, 3, "less the lags, less 1"),
        ("lee-strazicich", {}, 1, "less the lags, less 1"),
        ("gsadf", {}, 1, "less the lags, less 1"),
        ("pp-t", {"lags": 2}, 1, "length, less 1"),
        ("kpss", {"lags": 2}, 0, "The length of the series"),
        ("hegy-t-zero", {"period": 4, "lags": 2}, 6, "less any lags and one cycle"),
        ("ols-cusum", {"trend": "c"}, 0, "The length of the series"),
        ("recursive-cusum", {}, 0, "The length of the series"),
        ("phillips-ouliaris-zt", {"lags": 2}, 1, "length, less 1"),
        ("gregory-hansen-zt", {}, 1, "length, less 1"),
        ("crdw", {}, 0, "The length of the series"),
        ("johansen-trace", {"lags": 2}, 3, "less the lags, less 1"),
        ("ardl-f", {"order": 2, "bound": "upper"}, 2, "less the largest order"),
    ],
)
def test_observations_counted_as_the_hint_says_give_the_pvalue_on_data(calculator, name, options, lost, hint):
    data = np.random.default_rng(0).standard_normal((120, 2))
    data = data if name in ("kpss", "ols-cusum", "recursive-cusum") else data.cumsum(axis=0)
    data = data if STATISTICS[name].on_data.joint and name != "ols-cusum" else data[:, 0]
    result = textbook.run_test(name, data, method="table" if name == "kpss" else "textbook", **options)
    calculator.open()
    sizes = {"nobs": 120 - lost, "dim": 2, "regressors": 1, "df": 2}
    shown = calculator.fill(name=name, x=result.statistic, **sizes, **options)
    assert hint in calculator.page.inner_text("#field-nobs-hint")
    assert shown["numbers"][name == "ardl-f"] == pytest.approx(result.pvalue, rel=1e-8)


@pytest.fixture
def swept(browser, name):
    """One browser goes through all the statistics, and the other takes one of each kind."""
    if browser.browser_type.name != "chromium" and name not in (
        "adf-t",
        "ardl-t",
        "kpss",
        "hadri",
        "durbin-watson",
    ):
        pytest.skip("Chromium has it")


def typed_form(statistic, surface, nobs, lags):
    """The texts for a tabulated case, with so many rows in its regression at the longest lag."""
    case = dict(surface.case)
    texts = {"name": statistic.name, "df": 3, "units": 6} | case | {"nobs": nobs or "", "lags": lags}
    texts |= {key: ", ".join(map(str, case[key])) for key in case if isinstance(case[key], tuple)}
    if "lags" in case:
        texts |= {"rule": case["lags"], "max_lags": lags}
    if "max_order" in case:
        texts |= {"rule": case["order"], "order": case["max_order"]}
    return texts


def surfaces_of(statistic):
    formula = formula_of(statistic)
    surfaces = chosen_surfaces(statistic.same_law_as or (formula and formula.unit) or statistic, {})
    return [one for one in surfaces if one.role in ("body", "coarse")]


def laws_in(shown, name, method):
    given = parameters_in(shown["python"])
    bounds = [{"bound": bound} for bound in ("lower", "upper")] if "for bound" in shown["python"] else [{}]
    return [critvals.distribution(name, method=method, **given, **bound) for bound in bounds]


@pytest.mark.parametrize("name", [name for name, one in OFFERED.items() if (one.same_law_as or one).tables])
def test_it_answers_as_the_tables_do_and_only_there(swept, calculator, name):
    statistic, rng, answered = STATISTICS[name], np.random.default_rng(0), 0
    surfaces = surfaces_of(statistic)
    calculator.open()
    for _ in range(12):
        nobs, lags = rng.choice([0, 9, 18, 35, 60, 110, 260, 900]), rng.choice([0, 0, 1, 2, 4, 9])
        texts = typed_form(statistic, surfaces[rng.integers(len(surfaces))], nobs, lags)
        shown = calculator.fill(**texts)
        if not shown["python"]:
            assert shown["numbers"] == []
            assert nobs < 100 or "Outside" in shown["summary"], texts
            continue
        given = parameters_in(shown["python"])
        for key in given.keys() & texts.keys() - {"breaks", "order", "lags"}:
            assert given[key] == texts[key]
        # Whether or not the tables cover it, the call that is shown must be a valid one.
        statistic.parse(given | ({"bound": "upper"} if "for bound" in shown["python"] else {}))
        try:
            laws = laws_in(shown, name, "exact" if "exact law" in shown["summary"] else "table")
        except ValueError:
            assert shown["numbers"] == [], texts
            assert "Outside the calculator's tables" in shown["summary"]
            continue
        x = float(f"{laws[-1].critical_value(rng.choice([1e-13, 1e-6, 0.003, 0.04, 0.6])):.6g}")
        shown, levels = calculator.fill(x=x), np.array([0.01, 0.05, 0.1])
        pvalues = [law.pvalue(x) for law in laws]
        critical = np.array([law.critical_value(levels) for law in laws])
        if laws[0].tail == "both":
            critical = np.column_stack([laws[0].ppf(levels / 2), *critical])
        tolerance = 2e-5 if laws[0].method == "exact" else 1e-8
        assert shown["numbers"] == pytest.approx([*pvalues, *critical.ravel()], rel=tolerance, abs=0), texts
        assert ("p-value <" in shown["summary"]) == any(law.extrapolated(x) for law in laws), texts
        assert ("Reject at 5%" in shown["summary"]) == (max(pvalues) < 0.05)
        answered += 1
    assert answered >= 1


@pytest.mark.parametrize("name", OFFERED)
def test_every_offered_choice_gets_an_answer_and_a_call_that_gives_it(swept, calculator, name):
    """From a typical case of each kind, every choice that the lists leave enabled is tried."""
    statistic, forms = STATISTICS[name], {}
    for surface in surfaces_of(statistic):
        corners = [(nobs, lags) for nobs, lags in corners_of(surface.surface.region) if nobs >= 50]
        for nobs, lags in corners[:1]:
            texts = typed_form(
                statistic, surface, 0 if nobs == np.inf else nobs + 2 * ("cusum" in name), lags
            )
            lists = {"rule", "frequency", *(one.name for one in statistic.parameters if one.choices)} - {
                "bound"
            }
            forms.setdefault(str({key: texts[key] for key in texts if key in lists}), texts)
    calculator.open()
    offered, answered = set(), set()
    of_a_formula = {"name": name, "nobs": 40, "regressors": 2, "df": 2, "residual_df": 30, "units": 5}
    for texts in forms.values() or [of_a_formula]:
        shown = calculator.fill(**texts)
        if "cannot" in shown["summary"] or calculator.page.evaluate(HAS_NO_SUCH_CHOICE):
            continue
        assert shown["numbers"], (texts, shown["summary"])
        chosen, others = calculator.page.evaluate(CHOICES)
        answered.add(tuple(chosen))
        offered |= set(map(tuple, others))
        values = [shown["numbers"][1::3], printed_by(shown["python"])]
        if statistic.tail == "both":
            values[0] = shown["numbers"][3:4]
        # Python may take an exact law where the calculator has a table.
        assert values[0] == pytest.approx(values[1], rel=0.01), texts
    assert offered <= answered


def test_each_statistic_has_its_common_name_first_a_definition_and_a_source(calculator, site):
    calculator.open()
    options = calculator.page.locator("#field-name optgroup option")
    assert options.evaluate_all("all => all.map((one) => one.value)") == list(OFFERED)
    assert options.first.text_content().startswith("ADF: ")
    definitions = (site / "statistics.html").read_text("utf-8")
    usual = {
        "nobs": 40,
        "dim": 2,
        "period": 4,
        "units": 5,
        "regressors": 1,
        "max_breaks": 2,
        "count": 1,
        "df": 2,
        "residual_df": 30,
    }
    for name in OFFERED:
        own = {"perron": {"breaks": 0.3}, "bayer-hanck": {"count": 4}}.get(name, {})
        calculator.fill(name=name, **usual | own)
        section = calculator.page.get_by_role("link", name="our definition").get_attribute("href")
        assert f'id="{urlsplit(section).fragment}"' in definitions
        assert calculator.page.locator(".sources li").all_inner_texts() == list(
            critvals.catalog()[name].sources
        )


def test_kpss_in_a_short_sample(calculator):
    assert "p-value 0.0458" in calculator.open(name="kpss", x=0.45, nobs=60, lags=3)["summary"]


@pytest.mark.parametrize(
    ("query", "verdict"),
    [
        ({"name": "ardl-f", "x": 2, "order": "2, 0, 3"}, "Do not reject"),
        ({"name": "ardl-f", "x": 4.6, "order": "2, 0, 3"}, "Inconclusive"),
        ({"name": "ardl-t", "x": -6, "order": "2, 0, 3", "rule": "aic"}, "Reject"),
        ({"name": "durbin-watson", "x": 1.5}, "Inconclusive"),
        ({"name": "durbin-watson", "x": 1.2}, "Reject"),
    ],
)
def test_a_bounds_test_shows_both_bounds(calculator, query, verdict):
    shown = calculator.open(**query, regressors=2, nobs=40)
    assert f"{verdict} at 5%" in shown["summary"]
    assert "at the lower bound" in shown["summary"]
    assert shown["numbers"][:2] == pytest.approx(printed_by(shown["python"])[::2])


def test_cases_have_the_names_of_papers_and_programs(calculator):
    calculator.open(name="ardl-f")
    cases = calculator.page.locator("#field-trend option").all_text_contents()
    assert [text.split(":")[0] for text in cases] == [f"Case {one}" for one in ("I", "II", "III", "IV", "V")]
    calculator.open(name="johansen-trace")
    assert "EViews 4, Stata rtrend" in calculator.page.text_content("#field-trend option[value=crt]")
    assert "EViews" in calculator.page.text_content("#field-lags-hint")


def test_a_blank_maximum_is_the_librarys_default(calculator):
    for length in 31, 32, 100, 101:
        shown = calculator.open(name="adf-t", nobs=length - 3, lags=2, rule="bic")
        assert parameters_in(shown["python"])["max_lags"] == default_maximum("adf-t", length, trend="c")


def test_back_and_forward_bring_the_earlier_case(calculator):
    page, first = calculator.page, calculator.open(name="adf-t", x=-3.2, nobs=80, utm_source="mail")
    page.select_option("#field-trend", "ct")
    second = calculator.read()
    page.locator("#field-nobs").press_sequentially("12")
    page.select_option("#field-name", "kpss")

    def after(steps):
        page.evaluate(
            "(steps) => new Promise((done) => { onpopstate = () => done(); history.go(steps); })", steps
        )
        return calculator.read(), page.input_value("#field-trend"), page.input_value("#field-nobs")

    assert first["numbers"][0] == pytest.approx(critvals.pvalue("adf-t", -3.2, nobs=80))
    assert after(-2) == (second, "ct", "80")
    assert after(-1) == (first, "c", "80")
    assert after(1) == (second, "ct", "80")
    page.evaluate("location.hash = 'limits'")
    assert (calculator.read(), page.input_value("#field-x")) == (second, "-3.2")


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ({"name": "pp-t", "x": -3, "nobs": 20, "lags": 1}, "they cover: nobs from 25"),
        (
            {"name": "cips", "x": -2.2, "units": 12, "nobs": 30},
            "10; 15; 20; 30; 50; 100; 200; 500; 1000. They lack 12",
        ),
        ({"name": "engle-granger-t", "x": -5, "dim": 13, "nobs": 60}, "They lack 13"),
    ],
)
def test_outside_the_tables_it_gives_the_python_call_and_no_number(calculator, query, reason):
    shown = calculator.open(**query)
    assert reason in shown["summary"]
    assert shown["numbers"] == []
    assert calculator.page.locator(".calculator svg").count() == 0
    name, x, params = query["name"], query["x"], {key: query[key] for key in list(query)[2:]}
    expected = critvals.pvalue(name, x, **params)
    assert printed_by(shown["python"])[0] == expected


@pytest.mark.parametrize("x", ["-3.2", " −3.2", "-3,2", "-3.2**", "-3.2 **", "-.32e1"])
def test_a_value_may_be_pasted(calculator, x):
    assert calculator.open(name="adf-t", x=x)["numbers"][0] == pytest.approx(critvals.pvalue("adf-t", -3.2))


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"x": "-3.2abc"}, "is not a number"),
        ({"x": "0x10"}, "is not a number"),
        ({"x": "1e999"}, "is not a number"),
        ({"x": "-1,234"}, "could be thousands"),
        ({"nobs": "1.000"}, "not a whole number"),
        ({"nobs": "-80"}, "not a whole number"),
        ({"nobs": 5, "rule": "aic", "max_lags": 9}, "too few"),
        ({"name": "recursive-cusum", "df": 0}, "not a whole number of 1 or more"),
        ({"lags": ""}, "Fill in “Lagged differences”"),
        ({"nobs": 6, "lags": 4}, "Outside the calculator's tables"),
        ({"name": "hegy-f-pair", "period": 4, "harmonic": 3}, "Outside the calculator's tables"),
        ({"name": "zivot-andrews", "trim": 0.6}, "They lack 0.6"),
        ({"rule": "aic", "lags": 5, "max_lags": 4}, "more than the search allows"),
        ({"trend": "tc"}, "cannot take “trend=tc”"),
        ({"drift": 4}, "cannot take “drift=4”"),
        ({"max_lags": 4}, "cannot take “max_lags”"),
        ({"nobs": [80, 90]}, "cannot take “nobs=80”"),
        ({"name": "adf"}, "unknown statistic, “adf”"),
        ({"name": "__proto__"}, "unknown statistic"),
    ],
)
def test_bad_input_names_its_cause_and_gets_no_number(calculator, query, cause):
    shown = calculator.open(**{"name": "adf-t", "x": -3.2, "nobs": 80} | query)
    assert cause in shown["summary"]
    assert (shown["numbers"], shown["python"]) == ([], None)


@pytest.mark.parametrize("key", ["name", "x", "nobs", "trend"])
def test_text_stays_text(calculator, key):
    markup = '"><img src=planted onerror="throw 1"><b>'
    query = {"name": "adf-t", key: markup}
    assert markup in calculator.open(**query)["summary"]
    if key in ("x", "nobs"):
        calculator.open(name="adf-t")
        calculator.page.fill(f"#field-{key}", markup)
        assert markup in calculator.read()["summary"]
    assert calculator.page.locator("article img, article b").count() == 0


def test_the_keyboard_alone_gets_an_answer_that_the_address_keeps(calculator):
    calculator.open()
    assert calculator.tables() == []
    page = calculator.page
    page.focus("#field-name")
    page.keyboard.press("ArrowDown")
    for keys in "-3.2", "Constant and", "80", "4":
        page.keyboard.press("Tab")
        page.keyboard.type(keys)
    page.keyboard.press("Enter")
    shown = calculator.read()
    assert shown["numbers"][0] == pytest.approx(critvals.pvalue("adf-t", -3.2, trend="ct", nobs=80, lags=4))
    assert calculator.tables() == ["adf-t"]
    assert page.get_by_label("Observations").input_value() == "80"
    query = parse_qs(urlsplit(page.url).query)
    assert query == {"name": ["adf-t"], "x": ["-3.2"], "trend": ["ct"], "nobs": ["80"], "lags": ["4"]}
    page.reload()
    assert calculator.read() == shown


def test_it_fits_a_phone(calculator):
    calculator.open(name="hegy-t-sin", x=2.1, period=4, nobs=120)
    assert calculator.page.evaluate("document.documentElement.scrollWidth") <= 360
    for control in calculator.page.locator(
        ".calculator :is(input, select, button, svg, table):visible"
    ).all():
        box = control.bounding_box()
        assert box["x"] + box["width"] <= 360
        assert box["height"] >= 44


@pytest.mark.parametrize(("name", "regions"), [("adf-t", 1), ("kpss", 1), ("adf-const-t", 2)])
def test_the_shaded_share_of_the_density_is_the_level(calculator, name, regions):
    def area(shape):
        x, y = np.array(re.findall(r"([\d.e-]+),([\d.e-]+)", shape.get_attribute("points")), float).T
        return np.trapezoid(floor - y, x)

    critical = critvals.critical_value(name, 0.1)
    calculator.open(name=name, level=0.1, x=critical)
    shaded = calculator.page.locator("polygon.rejection").all()
    assert len(shaded) == regions
    corners = shaded[-1].get_attribute("points").split()
    edge, floor = map(float, corners[-1 if name == "adf-t" else 0].split(","))
    # The picture leaves out up to 0.3% on each side.
    share = sum(map(area, shaded)) / area(calculator.page.locator("polyline.curve"))
    assert share == pytest.approx(0.1, abs=0.004)
    line = calculator.page.locator("path.observed").get_attribute("d")
    assert float(line[1:].split(",")[0]) == pytest.approx(edge, abs=0.01)


def test_a_late_table_does_not_answer_for_the_next_choice(calculator):
    held, page = [], calculator.page
    page.route("**/tables/adf-t.js", lambda route: held.append(route))
    calculator.open()
    page.select_option("#field-name", "adf-t")
    page.select_option("#field-name", "kpss")
    shown = calculator.read()
    with page.expect_request_finished():
        held[0].continue_()
    page.wait_for_function("() => document.querySelector('script[src$=\"adf-t.js\"]').bundles")
    assert calculator.read() == shown
    assert shown["numbers"][1] == pytest.approx(0.4614, abs=1e-4)


def test_a_table_that_fails_to_load_can_be_tried_again(calculator):
    calculator.page.route("**/tables/adf-t.js", lambda route: route.abort(), times=1)
    assert "could not be loaded" in calculator.open(name="adf-t", x=-3.2)["summary"]
    calculator.page.get_by_role("button", name="Calculate").click()
    assert calculator.read()["numbers"][0] == pytest.approx(critvals.pvalue("adf-t", -3.2))


def test_it_works_from_disk(calculator, site):
    calculator.address = f"{site.as_uri()}/"
    calculator.open()
    shown = calculator.fill(name="adf-t", x=-3.2)
    assert shown["numbers"][0] == pytest.approx(critvals.pvalue("adf-t", -3.2))
    assert calculator.page.url.endswith("calculator.html?name=adf-t&x=-3.2")
