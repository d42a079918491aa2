"""What the calculator calls things, for those who have never seen the library."""

from fnmatch import fnmatch
from typing import Any

from critvals._spec.parameters import Parameter

# Each starts at this statistic of the catalog, and has this section in docs/statistics.md.
GROUPS = {
    "adf-t": ("Unit roots", "unit-roots"),
    "perron": ("Unit roots with breaks", "with-breaks"),
    "fourier-adf": (
        "Smooth breaks, nonlinear and combined tests",
        "smooth-breaks-nonlinear-and-combined-tests",
    ),
    "sadf": ("Bubbles", "bubbles"),
    "hegy-t-zero": ("Seasonal unit roots", "seasonal"),
    "engle-granger-t": ("Residual tests of cointegration", "residual-tests-of-cointegration"),
    "johansen-trace": ("Rank tests of cointegration", "johansens-rank-tests"),
    "ardl-f": ("Bounds tests", "bounds-tests"),
    "bayer-hanck": ("Combined tests of cointegration", "bayer-and-hancks-combination"),
    "cramer-von-mises": ("Stationarity", "stationarity"),
    "saikkonen-luukkonen": ("A moving-average unit root", "a-moving-average-unit-root-beside-arma-terms"),
    "durbin-watson": ("Serial correlation", "serial-correlation"),
    "hac-t": ("Inference under autocorrelation", "inference-under-autocorrelation"),
    "sup-wald": ("Structural change", "structural-change"),
    "toda-yamamoto": ("Tests with a standard limit", "tests-with-a-standard-limit"),
    "ips-tbar": ("Panels", "panels"),
}

# What people call a statistic, where its summary does not start with that.
_COMMON_NAMES = {
    "adf-*": "ADF",
    "pp-*": "PP",
    "dfgls": "DF-GLS",
    "ers-pt": "ERS",
    "ng-perron-mza": "Ng-Perron MZa",
    "ng-perron-msb": "Ng-Perron MSB",
    "ng-perron-mzt": "Ng-Perron MZt",
    "ng-perron-mpt": "Ng-Perron MPT",
    "perron": "Perron",
    "zivot-andrews": "Zivot-Andrews",
    "kapetanios": "Kapetanios",
    "lee-strazicich": "Lee-Strazicich",
    "fourier-adf": "Fourier ADF",
    "fourier-lm": "Fourier LM",
    "fourier-kpss": "Fourier KPSS",
    "kss": "KSS",
    "sadf": "SADF",
    "gsadf": "GSADF",
    "dickey-pantula": "Dickey-Pantula",
    "crdw": "CRDW",
    "gregory-hansen-*": "Gregory-Hansen",
    "ardl-f": "ARDL bounds F",
    "ardl-t": "ARDL bounds t",
    "ardl-f-regressors": "Augmented ARDL F",
    "kpss": "KPSS",
    "sup-wald": "Quandt-Andrews sup-Wald",
    "ave-wald": "Andrews-Ploberger ave-Wald",
    "exp-wald": "Andrews-Ploberger exp-Wald",
    "bai-perron-udmax": "Bai-Perron UDmax",
    "bai-perron-wdmax": "Bai-Perron WDmax",
    "qll": "qLL",
    "hac-t": "Newey-West t",
    "hac-wald": "Newey-West Wald",
    "ips-tbar": "IPS",
    "fisher-adf": "Fisher-ADF",
    "cips": "CIPS",
}

_BANDWIDTH = "pp-* *kpss hadri phillips-ouliaris-* gregory-hansen-z*"
_RANK = "johansen-trace johansen-max saikkonen-lutkepohl"
_PANELS = "cips ips-tbar"
_WHOLE_SERIES = "*kpss crdw spurious-tau *cusum* durbin-watson"
_RANK_LAGS = "Stata and urca count the VAR in levels, so lags(2) and K = 2 are 1 here. EViews' “1 2” is 2."

# The parameter, the statistics, the label and the hint. The first row that fits counts.
_LABELS = (
    ("trend", "*", "Deterministic terms", ""),
    ("nobs", _WHOLE_SERIES, "Observations", "The length of the series."),
    ("nobs", "hac-*", "Observations", "Rows of the regression."),
    ("nobs", "hadri", "Observations", "The length of one unit's series."),
    ("nobs", _PANELS, "Observations", "One unit's length, less the lags, less 1."),
    ("nobs", _BANDWIDTH, "Observations", "The series' length, less 1."),
    (
        "nobs",
        "hegy-* dickey-hasza-fuller",
        "Observations",
        "The series' length, less any lags and one cycle.",
    ),
    ("nobs", "ardl-*", "Observations", "Rows of the regression: the length, less the largest order."),
    ("nobs", "*", "Observations", "Rows of the test regression: the series' length, less the lags, less 1."),
    ("lags", "hac-*", "Newey-West lags", "The last lag of the Bartlett kernel: EViews' bandwidth less 1."),
    ("lags", _BANDWIDTH, "Bandwidth", "The last lag of the Bartlett kernel."),
    ("lags", "bayer-hanck", "Lagged differences", "The same in all its tests. Its ARDL order is 1 more."),
    ("lags", _RANK, "Lagged differences", _RANK_LAGS),
    ("lags", "*", "Lagged differences", "As many as the test regression has."),
    ("rule", "*", "Lags chosen by", "A search changes the p-value."),
    ("max_lags", "*", "Most lags searched", "Blank for the library's default, at most 12·(length/100)^¼."),
    ("max_order", "*", "Largest order searched", "Blank for 4."),
    ("order", "ardl-*", "ARDL orders", "One for all series, or a list with y first, as in 2, 0, 3."),
    ("order", "*", "Order of integration", ""),
    ("dim", _RANK, "Series less the rank", "With 3 series: 3 for no relation, 2 for at most one."),
    ("dim", "*", "Number of series", "The dependent variable counts too."),
    ("regressors", "durbin-watson", "Regressors", "Without the constant."),
    (
        "regressors",
        "ardl-f ardl-t",
        "Regressors",
        "Without y and the deterministic terms. A split one counts once.",
    ),
    ("regressors", "*", "Regressors", "Without y and the deterministic terms."),
    ("drift", "*", "The series trend", "EViews (case 3) and statsmodels assume so; urca does not."),
    ("exog", "*", "Weakly exogenous series", ""),
    ("model", "*", "What breaks", ""),
    ("trim", "*", "Trimming", "The share at each end that has no break, as in 0.15."),
    ("breaks", "perron", "Place of the break", "As a share of the sample, such as 0.3."),
    ("breaks", "*", "Place of a trend break", "As a share of the sample, such as 0.3. Blank if none."),
    ("max_breaks", "*", "Most breaks", ""),
    ("count", "bai-perron-sequential", "Breaks under the null", "The alternative has one more."),
    ("count", "bayer-hanck", "Tests combined", "2 for EG-JOH, and 4 for EG-JOH-BO-BDM."),
    ("count", "*", "Number of breaks", ""),
    (
        "frequency",
        "*",
        "Frequency of the wave",
        "If the best fit chose it, take the search, whatever it found.",
    ),
    (
        "asymmetric",
        "*",
        "Split regressors",
        "For a nonlinear ARDL: 1 if one is split, or 1, 2 if two are. Blank if none.",
    ),
    ("period", "*", "Seasons in a cycle", "4 for quarterly data, 12 for monthly."),
    ("dummies", "*", "Seasonal dummies", ""),
    ("harmonic", "*", "Harmonic", "j, for the frequency 2πj/period."),
    ("df", "*cusum*", "Coefficients", "All of the regression's, the constant too."),
    ("df", "hac-wald", "Coefficients", "Those that are tested."),
    ("df", "chow", "Restrictions", "The first degrees of freedom of F: coefficients times breaks."),
    ("residual_df", "*", "Residual degrees of freedom", "The rows, less the coefficients of all regimes."),
    (
        "df",
        "*-wald bai-perron-* nyblom-hansen qll",
        "Coefficients",
        "Those that may change, the constant too.",
    ),
    ("df", "*", "Degrees of freedom", ""),
    ("units", "*", "Units", "Countries, firms or the like."),
)

_CHOICES: dict[str, dict[Any, str]] = {
    "trend": {
        "n": "None",
        "rc": "Constant, in the relation only",
        "c": "Constant",
        "crt": "Constant, and trend in the relation",
        "ct": "Constant and trend",
        "ctt": "Constant, trend and its square",
    },
    "frequency": {"search": "Searched, from 1 to 5"},
    "rule": {
        "none": "No search",
        "aic": "AIC",
        "bic": "BIC (Schwarz, SIC)",
        "maic": "Modified AIC",
        "hqic": "Hannan-Quinn",
        "t-stat": "The last lag's t ratio, at 10%",
    },
}

# The deterministic terms of a system, as Pesaran, Shin and Smith, EViews and Stata name them.
_CASES = {
    "n": ("I", 1, "none"),
    "rc": ("II", 2, "rconstant"),
    "c": ("III", 3, "constant"),
    "crt": ("IV", 4, "rtrend"),
    "ct": ("V", 5, "trend"),
}

# Where a statistic of the same name elsewhere may be another one, or its answer needs a word more.
_CAUTIONS = {
    "ardl-*": "The lower bound is the law with I(0) regressors, and the upper one that with I(1) regressors.",
    "sup-wald ave-wald bai-perron-* hac-wald": "This is the Wald form: F times the number of coefficients.",
    "exp-wald": "This is made from Wald statistics. One made from F ratios cannot be converted.",
    "???-wald bai-perron-* nyblom-hansen qll hac-t": "The regressors must be stationary, and have no trend.",
    "bai-perron-wdmax": "This takes the WDmax that programs print for the 5% level: its weights are those.",
    "hac-*": "The errors must have no prewhitening, and no factor n/(n − k) as in Stata's newey.",
    "nyblom-hansen": "If it includes the variance, as in strucchange, count that as a coefficient.",
    "ips-tbar": "This is the plain mean of the t ratios, not W-t-bar or Z-t-bar.",
    "ips-tbar hadri fisher-adf": "The units must be independent.",
    "bayer-hanck": "The p-values that it combines must be those for your sample size and lags.",
    "unit-root-union": "The statistic is the smallest of the four p-values, all at the same lags.",
    "phillips-ouliaris-p*": "The Pu and Pz of urca differ from ours.",
}


def _among(statistic: str, patterns: str) -> bool:
    return any(fnmatch(statistic, pattern) for pattern in patterns.split())


def label_of(statistic: str, parameter: Parameter) -> tuple[str, str]:
    for name, patterns, label, hint in _LABELS:
        if name == parameter.name and _among(statistic, patterns):
            return label, hint
    raise KeyError(f"the calculator has no label for {parameter.name} of {statistic}")


def title_of(statistic: str, summary: str) -> str:
    common = [f"{name}: " for patterns, name in _COMMON_NAMES.items() if _among(statistic, patterns)]
    return f"{''.join(common)}{summary} ({statistic})"


def choice_of(statistic: str, parameter: str, value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    text = _CHOICES.get(parameter, {}).get(value, str(value).capitalize())
    if parameter != "trend" or not _among(statistic, "ardl-* johansen-*"):
        return text
    numeral, number, in_stata = _CASES[value]
    if statistic.startswith("ardl"):
        return f"Case {numeral}: {text.lower()}"
    return f"{text} (EViews {number}, Stata {in_stata})"


def caution_of(statistic: str) -> str:
    return " ".join(text for patterns, text in _CAUTIONS.items() if _among(statistic, patterns))
