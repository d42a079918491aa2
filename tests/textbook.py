"""Calls for the tests of the textbook's laws and notes. They name that method, and default to no lags."""

import critvals
from sizes.case import TEXTBOOK
from sizes.internals import without_lags


def _by_the_textbook(function):
    return lambda name, *data, **options: function(name, *data, **TEXTBOOK | without_lags(name) | options)


run_test, screen, rolling = map(_by_the_textbook, (critvals.run_test, critvals.screen, critvals.rolling))
