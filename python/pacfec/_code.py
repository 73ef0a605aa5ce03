"""A code, and all that can be done with it."""

import warnings
from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Packed, count, flag, flat, packed, rows
from ._gain import Gain, Scale
from ._result import Result

Decoder = Literal["fano", "list", "hybrid", "fano-exact"] | None
MAX_COUNT = 2**32 - 1
MAX_LIST_SIZE = 262_144


def codes() -> list[str]:
    """The names of the built-in codes."""
    return _native.codes()


class Code:
    """All that sender and receiver must share. Threads may share one.

    Arrays hold one frame, or any number along their leading axes. Packed bytes have the first bit
    at the top of the first byte, as `numpy.packbits` makes them.

    Args:
        code: A built-in name, the path of a code file, or "HEX:TAPS".
        crc: Ends each message with a CRC, such as "crc16".
        length: Sends this many bits, from N/2 + 1 to 2N.
        systematic: Makes the payload's bits appear in the codeword.
        interleave: Permutes and whitens the sent bits, against fades and bursts.
    """

    def __init__(
        self,
        code: str | PathLike[str],
        *,
        crc: str | None = None,
        length: int | None = None,
        systematic: bool = False,
        interleave: bool = False,
    ) -> None:
        if not isinstance(code, str | PathLike):
            raise TypeError(f"code must be a name, a path or HEX:TAPS, not {code!r}")
        if not isinstance(crc, str | None):
            raise TypeError(f'crc must be a name such as "crc16", not {crc!r}')
        length = None if length is None else count("length", length, 1, 2048)
        systematic, interleave = (
            flag("systematic", systematic),
            flag("interleave", interleave),
        )
        self._native = _native.Code(code, crc, length, systematic, interleave)
        self._remake = partial(
            Code,
            code,
            crc=crc,
            length=length,
            systematic=systematic,
            interleave=interleave,
        )
        for warning in self._native.warnings:
            warnings.warn(warning, stacklevel=2)
        self._name, self._n, self._k, self._payload_bits, self._sent_bits = (
            self._native.describe()
        )

    def __repr__(self) -> str:
        return f"<pacfec.Code {self.name}: {self.payload_bits} payload bits in {self.sent_bits}>"

    def __reduce__(self) -> tuple[Callable[[], "Code"], tuple[()]]:
        return self._remake, ()

    @property
    def name(self) -> str:
        """Its name, with any options that changed it."""
        return self._name

    @property
    def n(self) -> int:
        """The block length."""
        return self._n

    @property
    def k(self) -> int:
        """The bits of the payload and the CRC."""
        return self._k

    @property
    def payload_bits(self) -> int:
        """The bits that a frame carries for the user."""
        return self._payload_bits

    @property
    def payload_bytes(self) -> int:
        """The length of a packed payload."""
        return (self._payload_bits + 7) // 8

    @property
    def sent_bits(self) -> int:
        """The bits of a frame, and so its soft values."""
        return self._sent_bits

    @property
    def sent_bytes(self) -> int:
        """The length of a packed frame."""
        return (self._sent_bits + 7) // 8

    def encode(self, payloads: Packed) -> NDArray[np.uint8]:
        """Turns rows of `payload_bytes` into rows of `sent_bytes`, both packed."""
        payloads = packed("payloads", payloads, self.payload_bits)
        frames = np.empty((*payloads.shape[:-1], self.sent_bytes), np.uint8)
        self._native.encode(flat(payloads), frames.reshape(-1))
        return frames

    def llrs(
        self,
        soft: ArrayLike,
        *,
        scale: Scale = None,
        limiter: bool = False,
        invert: bool = False,
        top: int | None = None,
    ) -> NDArray[np.int8]:
        """The LLRs that the decoders take, in quarters, from rows of `sent_bits` soft values.

        Args:
            soft: ln P(0)/P(1), so that positive means 0; in quarters if `int8`. Unsigned values run
                from 0 for a sure 0 to `top` for a sure 1. NaN is an erased bit.
            scale: Multiplies them; or "auto", to find each frame's gain from the frame alone.
            limiter: Clips the largest samples, against impulse noise. Implies "auto".
            invert: The values have the opposite sign, as GNU Radio's do.
            top: The value of a sure 1; by default 65535 for `uint16`, and 255 for other unsigned types.
        """
        gain = Gain(self._soft(soft), scale, limiter, invert, top)
        llrs = gain.llrs(self._native)
        return llrs.copy() if llrs is gain.samples else llrs

    def decode(
        self,
        soft: ArrayLike,
        *,
        decoder: Decoder = None,
        budget: int | None = None,
        list_size: int | None = None,
        min_evidence: int = 0,
        either_polarity: bool = False,
        scale: Scale = None,
        limiter: bool = False,
        invert: bool = False,
        top: int | None = None,
    ) -> Result:
        """Decodes rows of `sent_bits` soft values. The last four options are those of `llrs`.

        Args:
            decoder: By default "fano"; "list" with `list_size`; "hybrid" with `budget` as well.
            budget: The most visits for one frame; by default 1,000,000, or 32 N for "hybrid".
            list_size: By default 32.
            min_evidence: Gives up on a frame with fewer bits of `evidence`.
            either_polarity: Also delivers frames whose signs are all inverted. Needs a CRC.
        """
        gain = Gain(self._soft(soft), scale, limiter, invert, top)
        llrs = gain.llrs(self._native)
        nats = gain.nats(llrs) if decoder == "fano-exact" else None
        return self._decode(
            llrs, nats, decoder, budget, list_size, min_evidence, either_polarity
        )

    def decode_hard(
        self,
        frames: Packed,
        *,
        decoder: Decoder = None,
        budget: int | None = None,
        list_size: int | None = None,
        min_evidence: int = 0,
        either_polarity: bool = False,
    ) -> Result:
        """As `decode`, for rows of `sent_bytes` of packed hard bits."""
        if decoder == "fano-exact":
            raise ValueError("the fano-exact decoder takes no hard bits")
        frames = self._hard(frames)
        return self._decode(
            frames, None, decoder, budget, list_size, min_evidence, either_polarity
        )

    def evidence(
        self,
        soft: ArrayLike,
        payloads: Packed,
        *,
        scale: Scale = None,
        limiter: bool = False,
        invert: bool = False,
        top: int | None = None,
    ) -> NDArray[np.uint32]:
        """The bits of evidence that each frame holds its payload and is not noise.

        Noise has E bits or more with a chance of at most 2**-E. The options are those of `llrs`.
        """
        gain = Gain(self._soft(soft), scale, limiter, invert, top)
        return self._evidence(gain.llrs(self._native), payloads)

    def evidence_hard(self, frames: Packed, payloads: Packed) -> NDArray[np.uint32]:
        """As `evidence`, for rows of `sent_bytes` of packed hard bits."""
        return self._evidence(self._hard(frames), payloads)

    def _soft(self, soft: ArrayLike) -> NDArray[Any]:
        if np.asarray(soft).dtype == np.bool_:
            raise TypeError(
                "soft is bool; pack hard bits with numpy.packbits, for decode_hard"
            )
        return rows("soft", soft, self.sent_bits, "real numbers", "fiu")

    def _hard(self, frames: Packed) -> NDArray[np.uint8]:
        # A radio may leave anything in the spare bits.
        return packed("frames", frames, 8 * self.sent_bytes)

    def _evidence(self, frames: NDArray[Any], payloads: Packed) -> NDArray[np.uint32]:
        payloads = packed("payloads", payloads, self.payload_bits)
        if payloads.shape[:-1] != frames.shape[:-1]:
            raise ValueError(
                f"payloads has shape {payloads.shape}, but the frames have {frames.shape}"
            )
        bits = np.empty(frames.shape[:-1], np.uint32)
        self._native.evidence(flat(frames), flat(payloads), bits.reshape(-1))
        return bits

    def _decode(
        self,
        frames: NDArray[Any],
        nats: NDArray[np.float32] | None,
        decoder: Decoder,
        budget: int | None,
        list_size: int | None,
        min_evidence: int,
        either_polarity: bool,
    ) -> Result:
        if not isinstance(decoder, str | None):
            raise TypeError(f"decoder must be a name, not {decoder!r}")
        request: dict[str, object] = {
            "decoder": decoder,
            "budget": None if budget is None else count("budget", budget, 1, MAX_COUNT),
            "list_size": None
            if list_size is None
            else count("list_size", list_size, 1, MAX_LIST_SIZE),
            "min_evidence": count("min_evidence", min_evidence, 0, MAX_COUNT),
            "either_polarity": flag("either_polarity", either_polarity),
            "nats": np.empty(0, np.float32) if nats is None else nats,
        }
        shape = frames.shape[:-1]
        payloads = np.empty((*shape, self.payload_bytes), np.uint8)
        table = np.empty((*shape, 4), np.uint32)
        self._native.decode(
            flat(frames), request, (payloads.reshape(-1), table.reshape(-1))
        )
        return Result(
            payloads=payloads,
            status=table[..., 0],
            visits=table[..., 1],
            metric=table[..., 2],
            inverted=table[..., 3].astype(np.bool_),
        )
