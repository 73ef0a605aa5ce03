"""What the calls give back."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ._native import STATUSES


class InputWarning(UserWarning):
    """The input is valid, but seems not to be what the call took it for. The text names the cure."""


class Status(IntEnum):
    """What became of a frame, as in the C interface. Later versions may add values."""

    OK = STATUSES["OK"]
    BUDGET_EXHAUSTED = STATUSES["BUDGET_EXHAUSTED"]
    CRC_MISMATCH = STATUSES["CRC_MISMATCH"]
    SILENT = STATUSES["SILENT"]
    INVERTED = STATUSES["INVERTED"]
    WEAK_EVIDENCE = STATUSES["WEAK_EVIDENCE"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The decoded frames. Each array has the leading axes of the input.

    Attributes:
        payloads: Packed bytes, a frame a row; zeros for a frame that was given up on.
        status: A `Status` value for each frame.
        visits: The Fano search's; 0 from the list decoder.
        metric: The sum of |LLR|, in quarters, over the bits that were corrected.
        inverted: Whether the frame arrived with every sign inverted.
    """

    payloads: NDArray[np.uint8]
    status: NDArray[np.uint32]
    visits: NDArray[np.uint32]
    metric: NDArray[np.uint32]
    inverted: NDArray[np.bool_]

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Whether each frame was decoded. Without a CRC, its payload can still be wrong."""
        return np.asarray(self.status == Status.OK)


@dataclass(frozen=True)
class WorstCase:
    """The most instructions for each step of one frame.

    Attributes:
        encode: From a payload to its frame.
        gain: From samples to LLRs, as `scale="auto"` does.
        decode: From LLRs or hard bits to a checked payload.
    """

    encode: int
    gain: int
    decode: int
