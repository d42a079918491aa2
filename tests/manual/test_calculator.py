"""The calculator in Chromium, against the library."""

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
from critvals._export.selection import chosen_surfaces
from critvals._statistics import STATISTICS

README = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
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
    (asked,) = (line.value for line in ast.parse(call).body if isinstance(line, ast.Assign))
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in asked.keywords}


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
    assert shown["numbers"][0] == pytest.approx(result.pvalue, rel=1e-8)


def random_form(statistic, surfaces, rng):
    """A tabulated case, at a sample that its table may or may not cover."""
    case = dict(surfaces[rng.integers(len(surfaces))].case)
    nobs, lags = rng.choice([18, 35, 60, 110, 260, 900]), rng.choice([0, 0, 1, 2, 4, 9])
    texts = {"name": statistic.name, "df": 3} | case | {"breaks": "".join(map(str, case.get("breaks", ())))}
    texts |= {"nobs": "" if rng.random() < 0.15 else nobs, "lags": lags}
    if "lags" in case:
        texts |= {"rule": case["lags"], "max_lags": int(np.ceil(12 * ((nobs + lags + 1) / 100) ** 0.25))}
    return texts


@pytest.mark.parametrize(
    "name", [name for name, one in STATISTICS.items() if (one.same_law_as or one).tables]
)
def test_it_answers_as_the_tables_do_and_only_there(calculator, name):
    statistic, rng, answered = STATISTICS[name], np.random.default_rng(0), 0
    surfaces = chosen_surfaces(statistic.same_law_as or statistic, {})
    calculator.open()
    for _ in range(12):
        texts = random_form(statistic, surfaces, rng)
        shown = calculator.fill(**texts)
        if not shown["python"]:
            assert (texts["nobs"], shown["summary"]) == ("", "Fill in “Observations”.")
            continue
        given = parameters_in(shown["python"])
        typed = texts
        if "max_lags" in given:
            typed = texts | {"lags": texts["rule"], "nobs": texts["nobs"] + texts["lags"] - texts["max_lags"]}
        for key in given.keys() & typed.keys() - {"breaks"}:
            assert given[key] == typed[key]
        method = "exact" if "exact law" in shown["summary"] else "table"
        try:
            law = critvals.distribution(name, method=method, **given)
        except ValueError:
            assert shown["numbers"] == [], texts
            assert "Outside the calculator's tables" in shown["summary"]
            continue
        p = rng.choice([1e-13, 1e-6, 0.003, 0.04, 0.6])
        x = float(f"{law.critical_value(p):.6g}")
        shown = calculator.fill(x=x)
        levels = np.array([0.01, 0.05, 0.1])
        critical = law.critical_value(levels)
        if law.tail == "both":
            critical = np.column_stack([law.ppf(levels / 2), critical]).ravel()
        tolerance = 2e-5 if law.method == "exact" else 1e-8
        assert shown["numbers"] == pytest.approx([law.pvalue(x), *critical], rel=tolerance, abs=0), texts
        assert ("extrapolated" in shown["summary"]) == law.extrapolated(x), texts
        assert ("Reject at 5%" in shown["summary"]) == (p < 0.05)
        answered += 1
    assert answered >= 2


def test_every_statistic_has_a_form_a_definition_and_a_source(calculator, site):
    calculator.open()
    options = calculator.page.locator("#field-name optgroup option")
    assert [option.get_attribute("value") for option in options.all()] == list(STATISTICS)
    definitions = (site / "statistics.html").read_text("utf-8")
    usual = {"nobs": 40, "dim": 2, "period": 4, "units": 5, "horizon": 2, "regressors": 1, "bound": "upper"}
    usual |= {"max_breaks": 2, "count": 1, "df": 2, "rho1": 0.1}
    own = {"perron": {"breaks": 0.3}, "ols-cusum": {"trend": "c"}}
    for name, entry in critvals.catalog().items():
        shown = calculator.fill(name=name, **usual, **own.get(name, {}))
        # The library raises an error if the call is not valid.
        STATISTICS[name].parse(parameters_in(shown["python"]))
        section = calculator.page.get_by_role("link", name="our definition").get_attribute("href")
        assert f'id="{urlsplit(section).fragment}"' in definitions
        assert calculator.page.locator(".sources li").all_inner_texts() == list(entry.sources)


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ({"name": "kpss", "x": 0.4, "nobs": 60, "lags": 3}, "they cover: nobs from 100"),
        (
            {"name": "cips", "x": -2.2, "units": 12, "nobs": 30},
            "10; 15; 20; 30; 50; 100; 200; 500; 1000. They lack 12",
        ),
        ({"name": "durbin-watson", "x": 1.4, "nobs": 30, "regressors": 2, "bound": "lower"}, "has no table"),
        (
            {"name": "ardl-f", "x": 4, "regressors": 1, "bound": "upper", "nobs": 30, "order": "2, 0"},
            "They lack 2,0",
        ),
    ],
)
def test_outside_the_tables_it_gives_the_python_call_and_no_number(calculator, query, reason):
    shown = calculator.open(**query)
    assert reason in shown["summary"]
    assert shown["numbers"] == []
    assert calculator.page.locator(".calculator svg").count() == 0
    name, x, params = query["name"], query["x"], {key: query[key] for key in list(query)[2:]}
    expected = critvals.pvalue(name, x, **params | ({"order": (2, 0)} if name == "ardl-f" else {}))
    assert printed_by(shown["python"])[0] == expected


@pytest.mark.parametrize("x", ["-3.2", " −3.2", "-3,2", "-3.2**", "-.32e1"])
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
        ({"rule": "aic"}, "Fill in “Most lags searched”"),
        ({"rule": "aic", "lags": 5, "max_lags": 4}, "more than the search allows"),
        ({"trend": "tc"}, "cannot take “trend=tc”"),
        ({"lag": 4}, "cannot take “lag=4”"),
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


@pytest.mark.parametrize("key", ["name", "x", "nobs", "trend", "other"])
def test_text_stays_text(calculator, key):
    markup = '"><img src=planted onerror="throw 1"><b>'
    query = {"name": "adf-t", markup if key == "other" else key: markup}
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
