"""Calls for the tests of the textbook's laws and notes. They name that method, and default to no lags."""

import critvals
from sizes.case import TEXTBOOK
from sizes.internals import without_lags


def _by_the_textbook(function, **usual):
    def call(name, *data, **options):
        return function(name, *data, **TEXTBOOK | without_lags(name) | usual | options)

    return call


run_test, screen, select_rank, bounds_test = map(
    _by_the_textbook, (critvals.run_test, critvals.screen, critvals.select_rank, critvals.bounds_test)
)
rolling = _by_the_textbook(critvals.rolling, adjust=None)
