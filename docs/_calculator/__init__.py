"""A Sphinx extension that adds the scripts and tables of docs/calculator.md to the site.

They are plain scripts, since a browser refuses modules and `fetch` in a page that was opened from disk.
"""

import json
import shutil
from importlib import resources
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from critvals._export.literals import compact_json
from critvals._statistics import STATISTICS

from .forms import catalog_of
from .tables import bundles_of

HERE = Path(__file__).parent
# They share one scope, with `CATALOG` and `evaluatorOf`.
SCRIPTS = ("request.js", "lookup.js", "density.js", "answer.js", "page.js")


def _evaluator() -> str:
    """The exported module, as a function of the data that it would import."""
    source = (resources.files("critvals._export") / "evaluators/js/critvals.mjs").read_text("utf-8")
    _, body = source.split('import data from "./critvals_data.mjs";')
    body = body.replace("export class Law", "class Law")
    return f"function evaluatorOf(data) {{{body}\nreturn {{ Law, isCase, spells }};\n}}\n"


def write_files(folder: Path) -> None:
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    tables = {name: bundles for name, statistic in STATISTICS.items() if (bundles := bundles_of(statistic))}
    for name, bundles in tables.items():
        # The page reads the table from the element that loaded it.
        script = f"document.currentScript.bundles = {compact_json(bundles)}"
        (folder / "tables" / f"{name}.js").write_text(script, "utf-8")
    parts = [f"const CATALOG = {json.dumps(catalog_of(tables))};", _evaluator()]
    parts += [(HERE / name).read_text("utf-8") for name in SCRIPTS]
    (folder / "calculator.js").write_text('(() => {\n"use strict";\n' + "\n".join(parts) + "})();\n", "utf-8")
    shutil.copy(HERE / "calculator.css", folder)


def _link_files(app: Sphinx, page: str, *_: object) -> None:
    if page == "calculator":
        app.add_js_file("calculator/calculator.js", loading_method="defer")
        app.add_css_file("calculator/calculator.css")


def _add_files(app: Sphinx) -> None:
    if app.builder.format == "html":
        write_files(Path(app.outdir, "_static", "calculator"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", _add_files)
    app.connect("html-page-context", _link_files)
    return {"parallel_read_safe": True}
