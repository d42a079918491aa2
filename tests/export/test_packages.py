"""The packages for R and npm, installed and used."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import critvals
import textbook

MACRO = Path(__file__).parents[2] / "examples" / "us_macro.csv"
FOR_URCA = ["adf-t", "adf-phi1", "kpss", "johansen-trace", "johansen-max"]
SCRIPT = f"""
.libPaths(c("critvals.Rcheck", .libPaths()))
library(critvals); library(urca)
x <- log(as.matrix(read.csv({json.dumps(str(MACRO))})[1:60, 2:4]))
show <- function(value) cat(tryCatch(format(value, digits = 12), error = conditionMessage), "\\n")
show(critvals_pvalues(ur.df(x[, 1], "drift", lags = 2))$pvalue)
show(critvals_pvalues(ur.kpss(x[, 1], "tau"))$pvalue)
show(critvals_pvalues(ca.jo(x, "trace", "const", K = 2))$pvalue)
show(critvals_pvalues(ca.jo(x, "eigen", K = 3))$pvalue)
show(critvals_pvalues(ca.jo(x, "trace", season = 4), nobs = Inf)[["5pct"]])
searched <- ur.df(x[, 1], lags = 6, selectlags = "BIC")
show(unlist(critvals_pvalues(searched, lags = "bic")[1:2]))
show(critvals_pvalues(searched))
show(critvals_pvalues(ca.jo(x, season = 4)))
show(critvals_pvalues(ca.jo(x, dumvar = cbind(d = 1:60 == 9) + 0)))
show(critvals_law("adf-t", n = 80))
"""


@pytest.mark.slow
def test_the_r_package_passes_its_check_and_reads_urca(command, tool, tmp_path):
    assert command("export", *FOR_URCA, "--format", "r-package", "--out", tmp_path / "critvals")[0] == 0
    tool("R", "CMD", "build", "critvals", cwd=tmp_path)
    checked = tool(
        "R", "CMD", "check", "--no-manual", f"critvals_{critvals.__version__}.tar.gz", cwd=tmp_path
    )
    assert "Status: OK" in checked, checked
    (tmp_path / "use.R").write_text(SCRIPT)
    *numbers, search, seasons, dummies, partial = tool("Rscript", "use.R", cwd=tmp_path).splitlines()
    *found, (statistic, searched) = (list(map(float, line.split())) for line in numbers)

    x = np.log(np.loadtxt(MACRO, delimiter=",", skiprows=1, usecols=(1, 2, 3)))[:60]

    def pvalue(name, data, **options):
        return textbook.run_test(name, data, method="table", **options).pvalue

    expected = [
        [pvalue(name, x[:, 0], lags=2) for name in ("adf-t", "adf-phi1")],
        [pvalue("kpss", x[:, 0], trend="ct", lags=3)],
        [pvalue("johansen-trace", x, trend="rc", lags=1, rank=rank) for rank in (2, 1, 0)],
        [pvalue("johansen-max", x, drift=False, lags=2, rank=rank) for rank in (2, 1, 0)],
        [critvals.critical_value("johansen-trace", 0.05, dim=dim, drift=False) for dim in (1, 2, 3)],
    ]
    assert found == [pytest.approx(one, rel=1e-5) for one in expected]
    assert searched == pytest.approx(
        critvals.pvalue("adf-t", statistic, trend="n", nobs=53, lags="bic", max_lags=6)
    )
    assert 'add lags = "aic"' in search
    assert "add nobs = Inf" in seasons
    assert "dummies of your own" in dummies
    assert "do not cover adf-t with nobs=Inf, lags=0, n=80" in partial


@pytest.mark.installs
def test_the_npm_package_installs_with_its_types(command, tool, tmp_path):
    assert command("export", "adf-t", "ardl-t", "--format", "npm", "--out", tmp_path / "package")[0] == 0
    assert "vectors agree" in tool("npm", "test", cwd=tmp_path / "package")
    archive = tool("npm", "pack", "./package", cwd=tmp_path).split()[-1]
    (tmp_path / "package.json").write_text('{"type": "module"}')
    tool("npm", "install", "--no-audit", "--no-fund", f"./{archive}", "typescript@5", cwd=tmp_path)
    example = re.search("```js\n(.*?)```", (tmp_path / "package" / "README.md").read_text(), re.DOTALL)[1]
    listed = 'new Law("ardl-t", { regressors: 2, bound: "upper", order: [2, 0, 3], nobs: 40 });'
    (tmp_path / "use.ts").write_text(example + listed)
    (tmp_path / "wrong.ts").write_text(
        example.replace('"adf-t"', '"adf"').replace("max_lags: 4", 'max_lags: "4"')
    )
    check = "node", "node_modules/typescript/bin/tsc", "--strict", "--module", "nodenext"
    tool(*check, "use.ts", cwd=tmp_path)
    assert "is not assignable" in tool(*check, "wrong.ts", cwd=tmp_path, status=2)
    law = critvals.distribution("adf-t", nobs=80, lags="aic", max_lags=4, trend="ct")
    *numbers, flag = tool("node", "use.js", cwd=tmp_path).split()
    assert list(map(float, numbers)) == pytest.approx([law.pvalue(-3.2), law.critical_value(0.05)])
    assert flag == "false"
