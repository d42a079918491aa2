"""The standard normal law. SciPy loads only for arrays: it takes longer to import than all the rest."""

import math

import numpy as np

_SQRT_HALF = math.sqrt(0.5)


def scalar_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z * _SQRT_HALF)


def cdf(z: np.ndarray) -> np.ndarray:
    from scipy.special import ndtr

    return ndtr(z)


def log_cdf(z: np.ndarray) -> np.ndarray:
    from scipy.special import log_ndtr

    return log_ndtr(z)


def pdf(z: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


def ppf(p: np.ndarray) -> np.ndarray:
    from scipy.special import ndtri

    return ndtri(p)


def ppf_of_log(log_p: np.ndarray) -> np.ndarray:
    from scipy.special import ndtri_exp

    return ndtri_exp(log_p)
