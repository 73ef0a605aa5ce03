from os import PathLike
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._frames import Frames
from ._request import Request

__all__ = [
    "MAX_COPIES",
    "MAX_LIST_SIZE",
    "STATUSES",
    "VERSION",
    "Code",
    "Link",
    "codes",
    "command",
]

MAX_COPIES: int
MAX_LIST_SIZE: int
STATUSES: dict[str, int]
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
    @staticmethod
    def from_text(text: str, name: str) -> Code: ...
    @property
    def warnings(self) -> list[str]: ...
    def text(self) -> str: ...
    def describe(self) -> tuple[str, int, int, int, int]: ...
    def encode(
        self, payloads: NDArray[np.uint8], lsb_first: bool, frames: NDArray[np.uint8]
    ) -> None: ...
    def llrs(self, lent: Frames, llrs: NDArray[np.int8]) -> None: ...
    def decode(
        self,
        lent: Frames,
        request: Request,
        results: tuple[NDArray[np.uint8], NDArray[np.uint32]],
    ) -> list[str]: ...
    def evidence(
        self, lent: Frames, payloads: NDArray[np.uint8], bits: NDArray[np.uint32]
    ) -> None: ...
    def worst_case(self, core: str, request: Request, samples: str) -> list[int]: ...
    def budget(self, request: Request) -> int: ...

@final
class Link:
    def __new__(
        cls,
        rate: str,
        max_payload: int,
        lsb_first: bool,
        work: int | None,
        deadline: str | None,
    ) -> Link: ...
    def air_bytes(self, payload_bytes: int) -> int: ...
    def send(self, payload: bytes) -> bytes: ...
    def receive(
        self, samples: NDArray[Any]
    ) -> list[tuple[bytes, int, bool, int, int, int]]: ...
    def reset(self) -> None: ...
    def counters(self) -> list[int]: ...

def codes() -> list[str]: ...
def command(arguments: list[str]) -> int: ...
