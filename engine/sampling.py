"""What every sampled figure shares: fresh scenarios to score on, and a 95% interval."""

import numpy as np
from scipy.special import stdtrit

from .arrays import Floats

FRESH_PER_SEARCH_SCENARIO = 5
Z_95 = 1.959964


def mean_and_margin(samples: Floats, few: bool = False) -> tuple[Floats, Floats]:
    """Along the last axis. The margin is half the interval's width, and 0 if all samples agree.

    For a `few` samples it is Student's.
    """
    mean, deviation = samples.mean(axis=-1), samples.std(axis=-1, ddof=1)
    deviation = np.where(deviation > 1e-12 * np.abs(mean), deviation, 0.0)
    quantile = stdtrit(samples.shape[-1] - 1, 0.975) if few else Z_95
    return mean, quantile * deviation / np.sqrt(samples.shape[-1])
