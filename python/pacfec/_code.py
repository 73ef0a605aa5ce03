"""A code, and all that can be done with it."""

import warnings
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _frames, _native
from ._arguments import Packed, flag, flat, optional_count, optional_text, packed
from ._frames import Frames, Offset, Scale
from ._request import Decoder, Request
from ._result import InputWarning, Result, WorstCase


def codes() -> list[str]:
    """The names of the built-in codes."""
    return _native.codes()


class Code:
    """All that sender and receiver must share. Threads may share one.

    Arrays hold one frame, or any number along their leading axes. Packed bytes have the first bit
    at the top of the first byte, as `numpy.packbits` makes them. A call reads its arrays in place
    while other threads run, so they must not change until it returns.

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
        self._adopt(
            _native.Code(
                code,
                optional_text("crc", crc, "crc16"),
                optional_count("length", length, 2048),
                flag("systematic", systematic),
                flag("interleave", interleave),
            )
        )
        for warning in self._native.warnings:
            warnings.warn(warning, InputWarning, stacklevel=2)

    def _adopt(self, native: _native.Code) -> None:
        self._native = native
        self._name, self._n, self._k, self._payload_bits, self._sent_bits = (
            native.describe()
        )

    def __repr__(self) -> str:
        return f"<pacfec.Code {self.name}: {self.payload_bits} payload bits in {self.sent_bits}>"

    def __getstate__(self) -> dict[str, str]:
        return {"name": self.name, "code_file": self._native.text()}

    def __setstate__(self, state: dict[str, str]) -> None:
        self._adopt(_native.Code.from_text(state["code_file"], state["name"]))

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

    def encode(self, payloads: Packed, *, lsb_first: bool = False) -> NDArray[np.uint8]:
        """Turns rows of `payload_bytes` into rows of `sent_bytes`, both packed.

        Args:
            lsb_first: Each byte of a frame starts with its lowest bit. Payloads are as ever.
        """
        payloads = packed("payloads", payloads, self._payload_bits)
        frames = np.empty((*payloads.shape[:-1], self.sent_bytes), np.uint8)
        self._native.encode(
            flat(payloads), flag("lsb_first", lsb_first), frames.ravel()
        )
        return frames

    def llrs(
        self,
        soft: ArrayLike,
        *,
        scale: Scale = None,
        limiter: bool = False,
        invert: bool = False,
        top: int | None = None,
        offset: Offset = None,
        combine: int = 1,
    ) -> NDArray[np.int8]:
        """The LLRs that the decoders take, in quarters, from rows of `sent_bits` soft values.

        Args:
            soft: ln P(0)/P(1), so that positive means 0; in quarters if `int8`. Unsigned values run
                from 0 for a sure 0 to `top` for a sure 1. Of a complex value, the real part counts.
                NaN or a masked value is an erased bit.
            scale: Multiplies them; or "auto", to find each frame's gain from the frame alone.
            limiter: Clips the largest samples, against impulse noise. Implies scale="auto".
            invert: The values have the opposite sign, as GNU Radio's do.
            top: The value of a sure 1; by default 65535 for `uint16`, and 255 for other unsigned types.
            offset: "auto", to find each frame's centre from the frame alone. Implies scale="auto".
            combine: So many rows in a row are copies of one frame, and give one. Implies scale="auto".
        """
        frames = _frames.soft(
            soft, self._sent_bits, scale, limiter, invert, top, offset, combine
        )
        llrs = np.empty((*frames.shape, self._sent_bits), np.int8)
        self._native.llrs(frames, llrs.ravel())
        return llrs

    def decode(
        self,
        soft: ArrayLike,
        *,
        decoder: Decoder = None,
        budget: int | None = None,
        work: int | None = None,
        deadline: str | None = None,
        list_size: int | None = None,
        min_evidence: int = 0,
        either_polarity: bool = False,
        check: bool = True,
        scale: Scale = None,
        limiter: bool = False,
        invert: bool = False,
        top: int | None = None,
        offset: Offset = None,
        combine: int = 1,
    ) -> Result:
        """Decodes rows of `sent_bits` soft values. The options from `scale` on are those of `llrs`.

        Args:
            decoder: By default "fano"; "list" with `list_size`; "hybrid" with a budget as well.
            budget: The most visits for one frame; by default 1,000,000, or 32 N for "hybrid".
            work: In place of `budget`, the most work, which bounds the time far more closely.
            deadline: In place of those, the most work that fits "CORE:INSTRUCTIONS", such as "m4:1.5e6".
            list_size: By default 32.
            min_evidence: Gives up on a frame with fewer bits of `evidence`.
            either_polarity: Also delivers frames whose signs are all inverted. Needs a CRC.
            check: Gives an `InputWarning` if the frames seem to be misread.
        """
        return self._decode(
            _frames.soft(
                soft, self._sent_bits, scale, limiter, invert, top, offset, combine
            ),
            Request(
                decoder,
                budget,
                work,
                deadline,
                list_size,
                either_polarity,
                min_evidence,
                check,
            ),
        )

    def decode_hard(
        self,
        frames: Packed,
        *,
        decoder: Decoder = None,
        budget: int | None = None,
        work: int | None = None,
        deadline: str | None = None,
        list_size: int | None = None,
        min_evidence: int = 0,
        either_polarity: bool = False,
        check: bool = True,
        lsb_first: bool = False,
        erasures: Packed | None = None,
        combine: int = 1,
    ) -> Result:
        """As `decode`, for rows of `sent_bytes` of packed hard bits. A masked byte is erased.

        Args:
            lsb_first: Each byte starts with its lowest bit.
            erasures: Packed like the frames, with a 1 for each bit that is missing or jammed. One row
                serves every frame.
        """
        if decoder == "fano-exact":
            raise ValueError("the fano-exact decoder takes no hard bits")
        return self._decode(
            _frames.hard(frames, self._sent_bits, lsb_first, erasures, combine),
            Request(
                decoder,
                budget,
                work,
                deadline,
                list_size,
                either_polarity,
                min_evidence,
                check,
            ),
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
        offset: Offset = None,
        combine: int = 1,
    ) -> NDArray[np.uint32]:
        """The bits of evidence that each frame holds its payload and is not noise.

        Noise whose signs are fair and independent has E bits or more with a chance of at most 2**-E.
        Noise with an offset has no such signs. The options are those of `llrs`.
        """
        frames = _frames.soft(
            soft, self._sent_bits, scale, limiter, invert, top, offset, combine
        )
        return self._evidence(frames, payloads)

    def evidence_hard(
        self,
        frames: Packed,
        payloads: Packed,
        *,
        lsb_first: bool = False,
        erasures: Packed | None = None,
        combine: int = 1,
    ) -> NDArray[np.uint32]:
        """As `evidence`, for what `decode_hard` takes."""
        hard = _frames.hard(frames, self._sent_bits, lsb_first, erasures, combine)
        return self._evidence(hard, payloads)

    def most_work(
        self,
        deadline: str,
        *,
        list_size: int | None = None,
        either_polarity: bool = False,
    ) -> int:
        """The `work` that `deadline` stands for in `decode`: the budget to give the firmware."""
        if deadline is None:
            raise TypeError('deadline must be a string such as "m4:1.5e6", not None')
        return self._native.budget(
            Request(None, None, None, deadline, list_size, either_polarity)
        )

    def worst_case(
        self,
        core: str,
        *,
        decoder: Decoder = None,
        budget: int | None = None,
        work: int | None = None,
        list_size: int | None = None,
        either_polarity: bool = False,
        samples: DTypeLike = np.int16,
    ) -> WorstCase:
        """The most instructions that one frame can take on a microcontroller.

        Args:
            core: As in a deadline, such as "m0", "m4" or "m33".
            samples: The type that the gain takes. The other options are those of `decode`.
        """
        request = Request(decoder, budget, work, None, list_size, either_polarity)
        return WorstCase(
            *self._native.worst_case(core, request, np.dtype(samples).name)
        )

    def _evidence(self, frames: Frames, payloads: Packed) -> NDArray[np.uint32]:
        payloads = packed("payloads", payloads, self._payload_bits)
        if payloads.shape[:-1] != frames.shape:
            raise ValueError(
                f"payloads has shape {payloads.shape}, but the frames' leading axes are {frames.shape}"
            )
        bits = np.empty(frames.shape, np.uint32)
        self._native.evidence(frames, flat(payloads), bits.ravel())
        return bits

    def _decode(self, frames: Frames, request: Request) -> Result:
        payloads = np.empty((*frames.shape, self.payload_bytes), np.uint8)
        table = np.empty((*frames.shape, 4), np.uint32)
        results = payloads.ravel(), table.ravel()
        for warning in self._native.decode(frames, request, results):
            warnings.warn(warning, InputWarning, stacklevel=3)
        return Result(
            payloads=payloads,
            status=table[..., 0],
            visits=table[..., 1],
            metric=table[..., 2],
            inverted=table[..., 3].astype(np.bool_),
        )
