"""A look inside the bootstrap of a panel."""

import numpy as np
import pytest

from critvals import run_test
from critvals._inference.panel_bootstrap import PanelDraws


def run_watched(name, data, options):
    """Return a result from 99 draws, with their steps and the statistics of their panels and units."""
    seen, real = [], PanelDraws.tested
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            PanelDraws, "tested", lambda own, steps: seen.append((steps, *real(own, steps))) or seen[-1][1:]
        )
        result = run_test(name, data, reps=99, **options)
    ((steps, (pooled,), (each,)),) = seen
    assert result.distribution._law.draws == pytest.approx(np.sort(pooled.ravel()[:99]))
    return result, steps, pooled, each
