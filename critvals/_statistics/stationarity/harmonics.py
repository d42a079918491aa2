"""The seasonal frequencies at which a test of stationarity looks, as a parameter."""

from typing import Any

from critvals._spec.parameters import Parameter, Params, listed, optional, whole_number


def _harmonics(value: Any) -> tuple[int, ...]:
    harmonics = sorted(whole_number(j, 1) for j in listed(value))
    if not harmonics or len(set(harmonics)) < len(harmonics):
        raise ValueError
    return tuple(harmonics)


HARMONICS = optional(Parameter("harmonics", "distinct integers from 1 to period//2", _harmonics, axes=1))


def check_harmonics(params: Params) -> None:
    most = params["period"] // 2
    if params["harmonics"] and params["harmonics"][-1] > most:
        raise ValueError(
            f"harmonics={params['harmonics']} is not allowed: period={params['period']} has 1 to {most}"
        )
