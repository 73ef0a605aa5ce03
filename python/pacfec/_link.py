"""Packets of 1 to 255 bytes in a raw stream."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import (
    Packed,
    count,
    flag,
    flat,
    optional_count,
    optional_text,
    real,
    unmasked,
    whole_bytes,
)
from ._frames import top_of
from ._result import InputWarning


@dataclass(frozen=True)
class Packet:
    """A packet that passed its CRC.

    Attributes:
        payload: What was sent.
        position: The index in the stream of its first sample or bit.
        inverted: Whether it arrived with every sign inverted.
        air_bits: The samples or bits that it spans.
        corrected_bits: Those of them that arrived wrong: the link's quality.
        work: What its search cost.
    """

    payload: bytes
    position: int
    inverted: bool
    air_bits: int
    corrected_bits: int
    work: int


@dataclass(frozen=True)
class Counters:
    """What a link has heard of its stream.

    Attributes:
        samples: Samples or bits taken in.
        packets: Packets delivered.
        failed_headers: Clear sync words with no readable header.
        failed_bodies: Headers whose body did not decode, or failed its CRC.
        too_long: Headers with a length above `max_payload`.
        dropped: Headers given up because too many waited at once.
        skipped_samples: Samples that were never searched.
        unfinished: Headers that now wait for the rest of their packet.
    """

    samples: int
    packets: int
    failed_headers: int
    failed_bodies: int
    too_long: int
    dropped: int
    skipped_samples: int
    unfinished: int


class Link:
    """Sends packets, and finds them in one stream with no start, gain, offset or polarity known.

    One thread at a time may use it. A copy or a pickle has its settings, and starts a new stream.

    Args:
        rate: "1/2" or "3/4", the same at both ends.
        max_payload: The longest payload in bytes, up to 255.
        lsb_first: Packed bytes, sent and received, start with their lowest bit.
        work: The most for one packet's search; by default it grows with the packet.
        deadline: In place of `work`, the most that fits "CORE:INSTRUCTIONS", such as "m4:6e6".
    """

    def __init__(
        self,
        rate: str = "1/2",
        *,
        max_payload: int = 255,
        lsb_first: bool = False,
        work: int | None = None,
        deadline: str | None = None,
    ) -> None:
        if not isinstance(rate, str):
            raise TypeError(f'rate must be a string such as "1/2", not {rate!r}')
        if work is not None and deadline is not None:
            raise ValueError("give only one of work and deadline")
        self._settings: dict[str, Any] = {
            "rate": rate,
            "max_payload": count("max_payload", max_payload, 1, 255),
            "lsb_first": flag("lsb_first", lsb_first),
            "work": optional_count("work", work),
            "deadline": optional_text("deadline", deadline, "m4:6e6"),
        }
        self._native = _native.Link(**self._settings)
        self._kind: str | None = None

    def __repr__(self) -> str:
        return f"<pacfec.Link at rate {self.rate}: up to {self.max_payload} bytes>"

    def __reduce__(self) -> tuple[Callable[[], "Link"], tuple[()]]:
        return partial(type(self), **self._settings), ()

    @property
    def rate(self) -> str:
        """The nominal rate."""
        return str(self._settings["rate"])

    @property
    def max_payload(self) -> int:
        """The longest payload, in bytes."""
        return int(self._settings["max_payload"])

    @property
    def counters(self) -> Counters:
        """What has been heard of this stream."""
        return Counters(*self._native.counters())

    def air_bytes(self, payload_bytes: int) -> int:
        """The length of what `send` gives for a payload of this length."""
        length = count("payload_bytes", payload_bytes, 1, self.max_payload)
        return self._native.air_bytes(length)

    def send(self, payload: Packed) -> bytes:
        """All that follows the radio's preamble: sync word, header and body."""
        array = whole_bytes("payload", payload)
        if not array.ndim:
            raise TypeError(f"payload must be bytes, not {payload!r}")
        return self._native.send(_line("payload", array).tobytes())

    def receive(self, samples: Packed, *, top: int | None = None) -> list[Packet]:
        """Takes the next part of the stream, of any length, and gives the packets that end in it.

        Args:
            samples: One value for each sent bit, read as `Code.llrs` reads it; or `bytes` of packed
                bits. It must not change during the call.
            top: As for `Code.llrs`. It only says where a masked value lies.
        """
        if isinstance(samples, (bytes, bytearray)):
            return self.receive_hard(samples)
        values, mask = unmasked(samples)
        if values.dtype.kind == "b":
            values = 1 - 2 * values.astype(np.int8)
        values = _line("samples", real("samples", values))
        is_narrow = values.dtype.kind in "iu" and values.itemsize <= 2
        if top is None and values.dtype.kind == "u" and not is_narrow:
            values = -values.astype(np.float32)
        elif end := top_of(values, top):
            # Centred so that it still fits: half a step of offset is found like any other.
            values = end // 2 - values.astype(np.int32 if is_narrow else np.float32)
        if mask is not None:
            values = np.where(mask.reshape(-1), 0, values)
        if is_narrow and self._kind != "floats":
            dtype = np.int8 if values.dtype == np.int8 else np.int16
            return self._take("integers", flat(values, dtype))
        return self._take("floats", flat(values, np.float32))

    def receive_hard(self, bits: Packed) -> list[Packet]:
        """As `receive`, for packed bits in `bytes` or in an array."""
        return self._take("packed bits", flat(_line("bits", whole_bytes("bits", bits))))

    def reset(self) -> None:
        """Starts a new stream: forgets any packet in progress, the place and the counters."""
        self._native.reset()
        self._kind = None

    def _take(self, kind: str, values: NDArray[Any]) -> list[Packet]:
        if not values.size:
            return []
        if self._kind not in (None, kind):
            warnings.warn(
                f"{kind} after {self._kind} start a new stream, so a packet that spans both is "
                "lost; keep to one type, or call reset()",
                InputWarning,
                stacklevel=3,
            )
        self._kind = kind
        return [Packet(*fields) for fields in self._native.receive(values)]


def _line(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """An array with at most one long axis, which leaves no doubt of the order."""
    if sum(length > 1 for length in array.shape) > 1:
        raise ValueError(f"{name} has shape {array.shape}, but must have one axis")
    return array.reshape(-1)
