"""What the procedures share that run several tests of one regression."""

from collections.abc import Callable, Iterable
from typing import Any

from critvals._data.samples import Sample, as_sample
from critvals._inference.methods import method_for
from critvals._inference.request import Request, split_request
from critvals._inference.run_test import beside_y, fit_sample, results_of, series_test
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params, choice
from critvals._spec.test import Test
from critvals._statistics import STATISTICS


def require_offered(procedure: str, name: str) -> None:
    offered = tuple(key for key, one in STATISTICS.items() if one.test and one.test.procedure == procedure)
    choice("name", offered).parse(name)


def read_call(test: Test, data: Any, x: Any, keywords: Params) -> tuple[Sample, Params, Request]:
    """Split the arguments of a call into its sample, the options of its tests, and its request."""
    request, options = split_request(keywords)
    missing = options.pop("missing", None)
    return as_sample(data, x, beside_y(test, options), missing), options, request


def run_related(
    name: str, data: Any, x: Any, keywords: Params, others: Callable[[Fit], Iterable[tuple[str, Params]]]
) -> tuple[Result, ...]:
    """Run a test, and then the `others` of its regression, which follow from its fit."""
    test = series_test(name)
    sample, options, request = read_call(test, data, x, keywords)
    method = method_for(test, request, options | sample.options)
    first = fit_sample(test, sample, options, method)
    fits = (
        fit_sample(series_test(other), sample, options | own, method, like=first)
        for other, own in others(first)
    )
    return tuple(results_of([first, *fits], sample, method, request.level))
