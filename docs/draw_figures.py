"""Draw the pictures of the README, docs/data.md and docs/breaks.md. `make docs` runs this."""

import shlex
from pathlib import Path

import numpy as np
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
