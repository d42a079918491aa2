"""A result as plain values: a dict, a row, or the columns that a report shows of several."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from critvals._spec.parameters import Params
from critvals._words import MEASURED, as_range, bound_on

from .page import Row

if TYPE_CHECKING:
    from .result import Result

# The details that `to_dict` has: all estimates but the residuals, which are as long as the data.
_ESTIMATES = (
    "coefficients",
    "standard_errors",
    "date_intervals",
    "tested",
    "cointegrating_vector",
    "eigenvalues",
    "beta",
    "beta_rows",
    "alpha",
    "units",
    "variables",
    "z",
    "z_pvalue",
    "z_tilde",
    "cd",
    "cd_pvalue",
    "mean_correlation",
    "pooled_slope",
    "pooled_t",
    "mean_adjustment",
    "deviation_adjustment",
    "bandwidth",
    "parts",
)


def plain_values(settings: Params) -> Params:
    return {key: value.tolist() if hasattr(value, "tolist") else value for key, value in settings.items()}


def is_extrapolated(result: "Result") -> bool:
    # Next to 1 it makes no difference.
    return result.pvalue < 0.5 and result.distribution.extrapolated(result.statistic)


def lower_critical_values(result: "Result") -> dict[float, float]:
    law = result.distribution
    return {level: law.ppf(level / 2) for level in result.critical_values} if law.tail == "both" else {}


def shown_settings(result: "Result") -> Params:
    """The settings, with the fixed columns by name."""
    return result.settings | ({"fixed": result.details["fixed"]} if "fixed" in result.details else {})


def dict_of(result: "Result") -> Row:
    law, details = result.distribution, result.details
    names = ("name", "null", "statistic", "pvalue", "critical_values", "nobs", "lags", "level", "verdict")
    whole = {key: getattr(result, key) for key in names}
    if lower := lower_critical_values(result):
        whole["lower_critical_values"] = lower
    whole |= {"tail": law.tail, "method": law.method}
    if law.method == "bootstrap":
        whole |= {key: details[key] for key in ("scheme", "reps", "seed")}
        whole["pvalue_stderr"] = law.tail_probability(result.statistic).stderr
    if "limit_pvalue" in details:
        whole["limit_pvalue"] = details["limit_pvalue"]
    if result._beside:
        whole["table_pvalue"] = result._beside[0]
    whole |= {"extrapolated": is_extrapolated(result), "settings": plain_values(shown_settings(result))}
    if result.breaks_after:
        whole["breaks_after"] = list(result.breaks_after)
    if "frequency" in details:
        whole["frequency"] = details["frequency"]
    if "episodes" in details:
        whole["episodes"] = list(result.episodes)
    if result.order is not None:
        whole["order"] = result.order
    if result.steps:
        whole["steps"] = list(map(dict_of, result.steps))
    if estimates := plain_values({key: details[key] for key in _ESTIMATES if key in details}):
        whole["details"] = estimates
    return whole | {"notes": list(map(str, result.notes))}


def row_of(result: "Result") -> Row:
    """Flatten the dict, and leave out its steps and estimates."""
    whole = dict_of(result)
    # The lags and the frequency that were used take the place of the option.
    options = {key: value for key, value in whole.pop("settings").items() if key not in whole}
    critical = {f"{level:.0%}": value for level, value in whole.pop("critical_values").items()}
    critical |= {f"lower {level:.0%}": x for level, x in whole.pop("lower_critical_values", {}).items()}
    whole = {key: value for key, value in whole.items() if key not in ("steps", "details")}
    if units := result.details.get("units"):
        whole |= {"units": len(units), "nobs": as_range(result.nobs), "lags": as_range(result.lags)}
        whole |= {
            key: result.details[key] for key in ("cd", "cd_pvalue", "z", "z_pvalue") if key in result.details
        }
    return whole | critical | options | {"notes": "; ".join(result.notes)}


def with_bounds(row: Row) -> Row:
    """Give a row that is to be read a bound for each p-value that is extrapolated, or could be."""
    far = ["pvalue"] if row.get("extrapolated") else []
    others = ("limit_pvalue", "table_pvalue", *(["adjusted_pvalue"] if far else []))
    far += (key for key in others if isinstance(row.get(key), float) and row[key] < MEASURED)
    return row | {key: bound_on(row[key]) for key in far if isinstance(row[key], float)}


def main_columns(rows: Sequence[Row], *keys: str) -> list[Row]:
    """Keep the columns `keys`, which tell several tests apart, and then their numbers."""
    any_extrapolated, shown = any(row["extrapolated"] for row in rows), []
    for row in map(with_bounds, rows):
        own = {key: row.get(key) for key in (*keys, "statistic", "pvalue")}
        if "adjusted_pvalue" in row:
            own["adjusted"] = row["adjusted_pvalue"]
        if "pvalue_stderr" in row:
            own["MC error"] = f"{row['pvalue_stderr']:.2g}"
        own |= {f"{kind} p": row[key] for kind in ("limit", "table") if (key := f"{kind}_pvalue") in row}
        for key in "1%", "5%", "10%":
            own[key] = f"{row[f'lower {key}']:#.4g}, {row[key]:#.4g}" if f"lower {key}" in row else row[key]
        own["verdict"] = row["verdict"]
        if any_extrapolated:
            own["note"] = "p extrapolated" if row["extrapolated"] else ""
        shown.append(own)
    return shown
