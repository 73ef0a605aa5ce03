"""What a decoder says of its frames."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class Status(IntEnum):
    """What became of a frame, as in the C interface. Later versions may add values."""

    OK = 0
    BUDGET_EXHAUSTED = 1
    CRC_MISMATCH = 2
    SILENT = 3
    INVERTED = 4
    WEAK_EVIDENCE = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The decoded frames. Each array has the leading axes of the input.

    Attributes:
        payloads: Packed bytes, a frame a row; zeros for a frame that was given up on.
        status: A `Status` value for each frame.
        visits: The Fano search's work; 0 from the list decoder.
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
