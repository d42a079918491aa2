"""The rows that a padded regression leaves out, where the lags reach across regimes and into both ends."""

import pytest
from probes import run_kernel

from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import prepare
from sizes.internals import fitted


@pytest.mark.parametrize("lags", [1, 3, 7])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("lee-strazicich", {"count": 2}),
        ("lee-strazicich", {"count": 2, "model": "both"}),
        ("lee-strazicich", {"model": "both"}),
        ("gregory-hansen-t", {"model": "regime"}),
    ],
)
def test_it_equals_the_plain_form(name, options, lags):
    cell = Cell.of(name, nobs=39 - lags, lags=lags, **options, **({"dim": 2} if "gregory" in name else {}))
    layout, (shocks, values) = prepare([cell]).layout, run_kernel(cell)
    plain = [fitted(cell.statistic, layout.data_of(one), options | {"lags": lags}) for one in shocks.T]
    assert values == pytest.approx([one.statistic for one in plain], rel=1e-8)
