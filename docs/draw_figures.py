"""Draw the pictures of the README and the docs. `make figures` runs this."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import critvals
from critvals._cli import main

IMAGES = Path("docs/images")

command = Path("README.md").read_text("utf-8").split("$ critvals ", 1)[1].splitlines()[0]
*arguments, picture = shlex.split(command)
main([*arguments, str(IMAGES / picture), "--force"])

figure = Figure((11, 3.8), layout="constrained")
left, right = figure.subplots(1, 2)
critvals.distribution("adf-t", trend="ct", nobs=60, lags=4).plot(kind="critical-values", ax=left)
critvals.distribution("nyblom-makelainen", nobs=100).plot(kind="power", ax=right)
figure.savefig(IMAGES / "plots.png", dpi=90)

price = 100 + np.random.default_rng(3).standard_normal(200).cumsum()
price[120:140] += 20 * (1.1 ** np.arange(1, 21) - 1)
bubble, figure = critvals.run_test("gsadf", {"price": price}), Figure((11, 3.4), layout="constrained")
left, right = figure.subplots(1, 2)
bubble.plot(left, kind="series")
bubble.plot(right, kind="path")
figure.savefig(IMAGES / "bubble.png", dpi=90)

growth = np.log(pd.read_csv("examples/us_macro.csv", index_col="date")["realgdp"]).diff()
past = pd.DataFrame({"lag 1": growth.shift(1), "lag 2": growth.shift(2)})
calming = critvals.run_test("cusum-squares", growth, past)
calming.plot(kind="series").figure.savefig(IMAGES / "growth.png", dpi=90)
