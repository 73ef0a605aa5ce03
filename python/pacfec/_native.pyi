from os import PathLike
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["VERSION", "Code", "codes", "command", "quantise"]

VERSION: str

@final
class Code:
    def __new__(
        cls,
        code: str | PathLike[str],
        crc: str | None,
        length: int | None,
        systematic: bool,
        interleave: bool,
    ) -> Code: ...
    @property
    def warnings(self) -> list[str]: ...
    def describe(self) -> tuple[str, int, int, int, int]: ...
    def encode(
        self, payloads: NDArray[np.uint8], frames: NDArray[np.uint8]
    ) -> None: ...
    def auto_gain(
        self,
        samples: NDArray[Any],
        limiter: bool,
        invert: bool,
        top: int | None,
        llrs: NDArray[np.int8],
    ) -> None: ...
    def decode(
        self,
        frames: NDArray[np.int8] | NDArray[np.uint8],
        request: dict[str, object],
        results: tuple[NDArray[np.uint8], NDArray[np.uint32]],
    ) -> None: ...
    def evidence(
        self,
        frames: NDArray[np.int8] | NDArray[np.uint8],
        payloads: NDArray[np.uint8],
        bits: NDArray[np.uint32],
    ) -> None: ...

def quantise(
    values: NDArray[np.float32], scale: float, llrs: NDArray[np.int8]
) -> None: ...
def codes() -> list[str]: ...
def command(arguments: list[str]) -> int: ...
