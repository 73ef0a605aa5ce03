"""From an array of samples to the decoders' LLRs."""

import numbers
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import count, flag, flat

Scale = float | Literal["auto"] | None
UNITS_PER_NAT = 4


@dataclass
class Gain:
    """The options of `Code.llrs`, checked against the samples."""

    samples: NDArray[Any]
    scale: Scale
    limiter: bool
    invert: bool
    top: int | None

    def __post_init__(self) -> None:
        self.limiter, self.invert = (
            flag("limiter", self.limiter),
            flag("invert", self.invert),
        )
        if self.scale is None:
            self.scale = "auto" if self.limiter else 1.0
        elif isinstance(self.scale, numbers.Real):
            if not 1e-38 < self.scale < 1e38:
                raise ValueError(
                    f"scale must be above 0 and finite, not {self.scale}; see invert"
                )
            if self.limiter:
                raise ValueError("limiter finds the scale itself; leave scale out")
        elif not (isinstance(self.scale, str) and self.scale == "auto"):
            fault = ValueError if isinstance(self.scale, str) else TypeError
            raise fault(f'scale must be a number or "auto", not {self.scale!r}')

        if self.top is not None:
            self.top = count("top", self.top, 1, 65535)
        elif self.samples.dtype.kind == "u":
            self.top = 65535 if self.samples.itemsize == 2 else 255
        if (
            self.top
            and self.samples.size
            and not 0 <= self.samples.min() <= self.samples.max() <= self.top
        ):
            raise ValueError(f"the samples must run from 0 to top, which is {self.top}")

    def llrs(self, code: _native.Code) -> NDArray[np.int8]:
        samples, top = self.samples, self.top
        if samples.dtype == np.int8 and self.scale == 1 and not self.invert and not top:
            return samples
        llrs = np.empty(samples.shape, np.int8)
        if self.scale != "auto":
            _native.quantise(*self.values_and_factor(), llrs.reshape(-1))
            return llrs
        # The types that firmware has go in as they are.
        if top and samples.dtype.kind in "iu":
            values = flat(samples, np.uint8 if top < 256 else np.uint16)
        elif samples.dtype.kind == "i" and samples.itemsize <= 2:
            values = flat(samples, samples.dtype.newbyteorder("="))
        else:
            values = self.centred()
        code.auto_gain(values, self.limiter, self.invert, top, llrs.reshape(-1))
        return llrs

    def nats(self, llrs: NDArray[np.int8]) -> NDArray[np.float32]:
        """What the floating-point decoder takes."""
        if self.scale == "auto":
            return np.asarray(llrs / UNITS_PER_NAT, np.float32).reshape(-1)
        values, factor = self.values_and_factor()
        with np.errstate(over="ignore"):
            return np.asarray(values * factor, np.float32)

    def centred(self) -> NDArray[np.float32]:
        values = flat(self.samples, np.float32)
        return np.float32(self.top) - 2 * values if self.top else values

    def values_and_factor(self) -> tuple[NDArray[np.float32], float]:
        """Their product is in nats. The ends of an unsigned range are the ends of the decoder's."""
        values = self.centred()
        if self.top:
            values = values * np.float32(128 / UNITS_PER_NAT / (self.top + 1))
        elif self.samples.dtype == np.int8:
            values = values / np.float32(UNITS_PER_NAT)
        return values, float(self.scale or 1) * (-1 if self.invert else 1)
