"""Anderson's acceleration of a fixed-point iteration that creeps or oscillates."""

from collections import deque

import numpy as np

from cyclofem.arrays import Floats

_MEMORY = 4


class Acceleration:
    """From the last few steps x → g(x), the mix of the g whose mixed residual g − x is least (Anderson 1965)."""

    def __init__(self) -> None:
        self._steps: deque[tuple[Floats, Floats]] = deque(maxlen=_MEMORY + 1)

    def forget(self) -> None:
        """Start again, as the earlier steps were of another linear problem."""
        self._steps.clear()

    def mixed(self, state: Floats, image: Floats, weight: Floats) -> Floats:
        """The next state, after `state` has led to `image`. `weight` brings the entries to one scale."""
        self._steps.append((image, image - state))
        if len(self._steps) == 1:
            return (state + image) / 2
        images, residuals = map(np.array, zip(*self._steps, strict=True))
        residuals = residuals * weight
        shares = np.linalg.lstsq(np.diff(residuals, axis=0).T, residuals[-1], rcond=1e-8)[0]
        return image - shares @ np.diff(images, axis=0)
