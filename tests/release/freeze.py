"""Record what a release stores and answers: python tests/release/freeze.py FOLDER [PART ...].

Install that release beside the oldest pandas that it allows, since later ones read its pickles.
The parts are pickles, tables and draws. A recorded part is never edited.
"""

import functools
import importlib
import inspect
import io
import json
import os
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import critvals

WALKS = np.random.default_rng(0).standard_normal((60, 3)).cumsum(axis=0)
LEVELS = [1e-13, 1e-6, 0.01, 0.05, 0.5, 0.999]

# One for each class of law, scale and kind of tail.
LAWS = {
    "limit": ("adf-t", {}),
    "anchored": ("engle-granger-t", {"dim": 3, "nobs": 80, "lags": 2}),
    "anchored-near-a-pole": ("adf-rho", {"nobs": 60, "lags": 2}),
    "folded": ("engle-granger-rho", {"dim": 2, "nobs": 44, "lags": 1}),
    "corrected": ("pp-t", {"nobs": 72, "lags": 7}),
    "pole": ("ng-perron-mza", {"nobs": 60, "lags": 3}),
    "lag-rule": ("dfgls", {"nobs": 38, "lags": "maic"}),
    "logarithmic": ("johansen-trace", {"dim": 3, "trend": "rc", "nobs": 90}),
    "two-sided": ("spurious-tau", {"nobs": 16}),
    "borrowed": ("dickey-pantula", {"nobs": 50}),
    "simulated": ("adf-t", {"nobs": 9, "reps": 20_000}),
    "simulated-folded": ("adf-rho", {"nobs": 12, "lags": 2, "reps": 20_000}),
    "exact-series": ("kpss", {}),
    "exact-diagonal": ("nyblom-makelainen", {"nobs": 30, "rho": 0.1}),
    "exact-dense": ("kpss", {"nobs": 24, "lags": 2}),
    "exact-arma": ("tanaka", {"nobs": 20, "ma": [0.5]}),
    "exact-low-rank": ("variance-ratio", {"nobs": 610, "horizon": 2}),
    "exact-design": ("durbin-watson", {"X": WALKS[:20]}),
    "exact-bound": ("sargan-bhargava", {"nobs": 30, "regressors": 2, "bound": "lower"}),
    "chi-squared": ("toda-yamamoto", {"df": 3}),
}
# One for each kind of parameter, and one that is drawn with its companions.
SIMULATED = [
    ("adf-t", {"nobs": 9, "seed": 3}),
    ("adf-t", {"nobs": 20, "lags": "aic", "max_lags": 2}),
    ("adf-t", {"method": "simulate"}),
    ("adf-rho", {"nobs": 12, "lags": 2}),
    ("ng-perron-mza", {"nobs": 12, "lags": 2}),
    ("zivot-andrews", {"nobs": 20, "trim": 0.2}),
    ("saikkonen-lutkepohl", {"dim": 1, "trend": "ct", "breaks": [0.3, 0.6]}),
    ("hegy-t-zero", {"period": 2, "dummies": True, "nobs": 15}),
]
# For each table format, a family in it and a request that it answers.
TABLES = {
    1: ("spurious", "spurious-tau", {"nobs": 40}),
    2: ("zivot-andrews", "zivot-andrews", {"nobs": 83}),
    3: ("saikkonen-lutkepohl-break", "saikkonen-lutkepohl", {"dim": 2, "trend": "ct", "breaks": [0.5]}),
    4: ("lee-strazicich", "lee-strazicich", {"nobs": 83}),
}
# What a result may have beside the keys of its `to_dict`.
ATTRIBUTES = ("null", "verdict", "conclusion", "notes", "details", "settings", "breaks_after", "episodes")


def objects():
    """Yield what every release has. Each is made just before it is pickled."""
    for label, (name, params) in LAWS.items():
        yield label, critvals.distribution(name, **params)
    yield "quadform", critvals.quadform([3, -1], df=[2, 1], nc=[0, 1.5], sigma=0.5)
    yield "quadform-ratio", critvals.quadform_ratio([[1, 2], [0, 3]], [[2, 0], [0, 1]], mean=[1, 0])
    y = WALKS[:, 0]
    yield "result", critvals.run_test("adf-t", [np.nan, *y], lags="aic", level=0.1)
    yield "result-exact", critvals.run_test("durbin-watson", y, X=WALKS[:, 1:])
    yield "result-dated", critvals.run_test("zivot-andrews", pd.Series(y).add_prefix("week "))
    yield "result-in-steps", critvals.run_test("dickey-pantula", y)
    yield "result-estimated", critvals.run_test("saikkonen-lutkepohl", WALKS, estimate_shifts=1)
    yield "rank", critvals.select_rank("johansen-trace", WALKS, trend="rc")
    yield "bounds", critvals.bounds_test("ardl-f", WALKS)
    yield "hegy", critvals.hegy_table(y, period=4)
    yield "tail-probability", critvals.distribution("adf-t").tail_probability(-3.0)
    yield "catalog-entry", critvals.catalog()["kpss"]
    yield "errors", [critvals.TableError("a table"), critvals.AccuracyWarning("a tolerance")]
    for label, name, nobs in ("too-few-rows", "adf-t", 2), ("out-of-reach", "tanaka", 10**6):
        try:
            critvals.distribution(name, nobs=nobs)
        except ValueError as error:
            yield label, error
    functions = (getattr(critvals, name) for name in critvals.__all__)
    yield "functions", [functools.partial(one) for one in functions if inspect.isfunction(one)]


def excursion(y, power=1):
    return np.abs(y.cumsum(axis=1)).max(axis=1) ** power / y.shape[1] ** (power / 2)


def tabulate(path):
    mine = critvals.define("excursion", excursion, tail="right", null="noise")
    return mine.tabulate(path, nobs=(20, 60), power=[1, 2], reps=10_000)


def printed(result):
    """A report looks up what a bootstrap's result lacks until then."""
    repr(result)
    return result


def later_objects(folder):
    """Yield what the first release lacks."""
    y, few = WALKS[:, 0], {"method": "bootstrap", "reps": 199}
    noise = np.random.default_rng(1).standard_normal(60)
    shifted = pd.Series(noise + 4 * (np.arange(60) >= 25), pd.date_range("2001-01-01", periods=60, freq="MS"))
    bubble = 100 + y + np.concatenate([np.zeros(40), 1.35 ** np.arange(1, 13), np.zeros(8)])
    panel = pd.DataFrame(WALKS, columns=["north", "east", "west"])
    yield "convolution", critvals.distribution("ips-tbar", nobs=[24, 24, 30])
    yield "coarse", critvals.distribution("johansen-max", dim=3, trend="rc", nobs=61, lags=3)
    yield "for-a-long-series", critvals.distribution("adf-t", nobs=5000, lags=60, method="limit")
    yield "result-plain", critvals.run_test("adf-t", y)
    yield "result-with-dates", critvals.run_test("zivot-andrews", shifted)
    yield "result-with-periods", critvals.run_test("sup-wald", shifted.to_period())
    yield "result-with-episodes", critvals.run_test("gsadf", pd.Series(bubble, shifted.index))
    yield "result-of-a-panel", critvals.run_test("ips-tbar", panel)
    yield "bootstrap", critvals.run_test("adf-t", y, lags="aic", **few)
    yield "bootstrap-printed", printed(critvals.run_test("adf-t", y, lags="aic", **few))
    yield "bootstrap-law", critvals.run_test("kpss", y, **few).distribution
    yield "bootstrap-of-a-panel", critvals.run_test("ips-tbar", panel, **few)
    yield "bootstrap-of-bounds", critvals.bounds_test("ardl-f", WALKS, **few)
    yield "bootstrap-of-rank", critvals.select_rank("johansen-trace", WALKS, **few)
    yield "breaks", critvals.select_breaks(shifted)
    yield "integration", critvals.integration_order(y)
    yield "strategy", critvals.adf_strategy(y, lags=1)
    mine = critvals.define("excursion", excursion, tail="right", null="noise")
    yield "own-statistic", mine
    yield "own-law", mine.distribution(nobs=30, power=2, reps=10_000)
    yield "own-result", mine.run_test(noise, reps=10_000)
    yield "own-bootstrap", mine.run_test(noise, **few)
    yield "own-bootstrap-printed", printed(mine.run_test(noise, **few))
    yield "own-report", tabulate(folder / "own.h5")
    yield "own-table", critvals.load_table(folder / "own.h5")
    yield "own-table-law", critvals.load_table(folder / "own.h5").distribution(nobs=30, power=2)


def answers(thing):
    """Return what it says, as plain values."""
    if isinstance(thing, critvals.Distribution):
        x = thing.critical_value(LEVELS[{"exact": 1, "bootstrap": 2}.get(thing.method, 0) :])
        return {
            "repr": repr(thing),
            "name": thing.name,
            "params": dict(thing.params),
            "tail": thing.tail,
            "method": thing.method,
            "critical_values": x,
            "pvalues": [thing.pvalue(float(f"{one:.4g}")) for one in x[1:]],
            "extrapolated": thing.extrapolated(x),
            "stderr": None if thing.method == "exact" else thing.stderr(0.05),
        }
    if hasattr(thing, "to_frame"):
        frame = thing.to_frame().astype(object)
        said = thing.to_dict() | {
            "repr": repr(thing),
            "frame": frame.where(frame.notna(), None).to_dict("split"),
            "attributes": {key: getattr(thing, key) for key in ATTRIBUTES if hasattr(thing, key)},
        }
        return (
            said | {"distribution": answers(thing.distribution)} if hasattr(thing, "distribution") else said
        )
    if type(thing).__name__ == "CustomTable":
        law = thing.distribution(nobs=41, power=2)
        return {"repr": repr(thing), "report": answers(thing.report), "distribution": answers(law)}
    if type(thing).__name__ == "CustomStatistic":
        return {"repr": repr(thing)}
    if isinstance(thing, ValueError):
        return str(thing)
    if isinstance(thing, list):
        return [one.func.__name__ if isinstance(one, functools.partial) else repr(one) for one in thing]
    if isinstance(thing, tuple):
        return thing._asdict()
    return thing.to_dict() if hasattr(thing, "to_dict") else vars(thing)


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("critvals"):
            assert (module, name in critvals.__all__) == ("critvals", True)
        return super().find_class(module, name)


def load_by_public_names(content):
    return PublicOnly(io.BytesIO(content)).load()


def as_json(value):
    def plain(one):
        return one.tolist() if hasattr(one, "tolist") else dict(one) if hasattr(one, "keys") else str(one)

    return json.dumps(value, indent=1, default=plain, ensure_ascii=False) + "\n"


def pickles(folder, scratch):
    (folder / "pickles").mkdir()
    said = {}
    for things in objects(), later_objects(scratch) if hasattr(critvals, "define") else ():
        for label, thing in things:
            fresh = pickle.dumps(thing)
            (folder / "pickles" / f"{label}.pickle").write_bytes(fresh)
            said[label] = answers(pickle.loads(fresh))
            # In the first release a law builds its far tails when they are needed, and then pickles them too.
            if label in LAWS and answers(thing) and pickle.dumps(thing) != fresh:
                (folder / "pickles" / f"{label}.used.pickle").write_bytes(pickle.dumps(thing))
    return said


def tables(folder, scratch):
    """The release writes one case of a table in each format that it brought, and a user's table."""
    later = hasattr(critvals, "define")
    storage = importlib.import_module("critvals._storage.table_file" if later else "critvals._store")
    case_of = importlib.import_module("critvals._surface").case_of
    shipped, said = next(Path(critvals.__file__).parents[1].glob("**/tables/spurious.h5")).parent, {}
    (folder / "tables").mkdir()
    for version in (3, 4) if later else (1, 2):
        family, name, params = TABLES[version]
        law, table = critvals.distribution(name, **params), storage.Table(shipped / f"{family}.h5")
        surfaces, layout = table.surfaces(name, case_of(law.params)), {"packed": True} if later else {}
        storage.write_table(folder / "tables" / f"{family}.h5", surfaces, 0, {name: "one case"}, **layout)
        said[f"format {version}"] = answers(law)
    if later:
        tabulate(folder / "tables" / "own.h5")
        said["own"] = answers(critvals.load_table(folder / "tables" / "own.h5"))
    return said


def draws(folder, scratch):
    requests = [(name, params | {"reps": 2000}) for name, params in SIMULATED]
    return [[name, params, critvals.critical_value(name, **params)] for name, params in requests]


def record(folder, *parts):
    Path(folder).mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as os.environ["CRITVALS_CACHE"]:
        for part in parts or ("pickles", "tables", "draws"):
            said = globals()[part](Path(folder), Path(os.environ["CRITVALS_CACHE"]))
            Path(folder, f"{part}.json").write_text(as_json(said), "utf-8")


if __name__ == "__main__":
    # A pickle must name `excursion` by this module, and not by __main__.
    importlib.import_module("freeze").record(*sys.argv[1:])
