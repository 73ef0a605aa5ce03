"""Arrays of frames, and what their values mean."""

import numbers
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arguments import (
    Packed,
    check_rows,
    count,
    flag,
    flat,
    masked_bytes,
    optional_count,
    real,
    unmasked,
    whole_bytes,
)

Scale = float | Literal["auto"] | None
Offset = Literal["auto"] | None


@dataclass(slots=True)
class Reading:
    hard: bool = False
    lsb_first: bool = False
    scale: float | None = None  # None if it is automatic.
    quarters: bool = False
    top: int | None = None
    invert: bool = False
    limiter: bool = False
    offset: bool = False
    copies: int = 1
    masked: bool = False


@dataclass(slots=True)
class Frames:
    shape: tuple[int, ...]  # The leading axes of the results.
    values: NDArray[Any]
    erasures: NDArray[np.uint8] | None
    reading: Reading


def top_of(samples: NDArray[Any], top: object) -> int | None:
    """The value of a sure 1, if the samples are unsigned or the caller gave one."""
    kind, size = samples.dtype.kind, samples.itemsize
    end = optional_count("top", top, 65535)
    if end is None and kind == "u":
        end = 65535 if size == 2 else 255
    if end is None or kind == "u" and end >= 256**size - 1 or not samples.size:
        return end
    # These pass over NaN.
    least, most = np.fmin.reduce(samples, None), np.fmax.reduce(samples, None)
    if least < 0 or most > end:
        raise ValueError(f"the samples must run from 0 to top, which is {end}")
    return end


def _scale(scale: object, automatic: dict[str, bool]) -> float | None:
    """`automatic` has the options that find the scale themselves."""
    if scale is None:
        return None if any(automatic.values()) else 1.0
    if isinstance(scale, str) and scale == "auto":
        return None
    if not isinstance(scale, numbers.Real):
        fault = ValueError if isinstance(scale, str) else TypeError
        raise fault(f'scale must be a number or "auto", not {scale!r}')
    if not 1e-38 < float(scale) < 1e38:
        raise ValueError(f"scale must be above 0 and finite, not {scale}; see invert")
    for option, is_on in automatic.items():
        if is_on:
            raise ValueError(f"{option} finds the scale itself; leave scale out")
    return float(scale)


def _combined(shape: tuple[int, ...], copies: int) -> tuple[int, ...]:
    """The leading axes that are left when each `copies` rows have become one."""
    if copies == 1:
        return shape[:-1]
    if len(shape) < 2 or shape[-2] % copies:
        raise ValueError(
            f"the frames have shape {shape}, but combine needs a multiple of {copies} rows"
        )
    return (*shape[:-2], shape[-2] // copies)


def soft(
    values: ArrayLike,
    sent_bits: int,
    scale: Scale,
    limiter: bool,
    invert: bool,
    top: int | None,
    offset: Offset,
    combine: int,
) -> Frames:
    samples, mask = unmasked(values)
    if samples.dtype.kind == "b":
        raise TypeError(
            "soft is bool; pack hard bits with numpy.packbits, for decode_hard"
        )
    samples = real("soft", samples)
    check_rows("soft", samples, sent_bits, "real numbers")
    if not (offset is None or isinstance(offset, str) and offset == "auto"):
        raise ValueError(f'offset must be "auto" or None, not {offset!r}')
    limiter, copies = (
        flag("limiter", limiter),
        count("combine", combine, 1, _native.MAX_COPIES),
    )
    automatic = {"limiter": limiter, "offset": bool(offset), "combine": copies > 1}
    reading = Reading(
        scale=_scale(scale, automatic),
        quarters=samples.dtype == np.int8,
        top=top_of(samples, top),
        invert=flag("invert", invert),
        limiter=limiter,
        offset=bool(offset),
        copies=copies,
        masked=mask is not None,
    )

    # The types that firmware has go in as they are.
    dtype: DTypeLike = np.float32
    if mask is not None:
        samples = np.where(mask, np.float32("nan"), samples)
    elif reading.top and samples.dtype.kind in "iu":
        dtype = np.uint8 if reading.top < 256 else np.uint16
    elif samples.dtype.kind == "i" and samples.itemsize <= 2:
        dtype = np.int8 if reading.quarters else np.int16
    return Frames(_combined(samples.shape, copies), flat(samples, dtype), None, reading)


def hard(
    values: Packed,
    sent_bits: int,
    lsb_first: bool,
    erasures: Packed | None,
    combine: int,
) -> Frames:
    # A radio may leave anything in the spare bits.
    frames, mask = masked_bytes("frames", values)
    check_rows("frames", frames, (sent_bits + 7) // 8, "packed bytes")
    erased = None if mask is None else mask * np.uint8(0xFF)
    if erasures is not None:
        marks = whole_bytes("erasures", erasures)
        if not marks.ndim or frames.shape[-marks.ndim :] != marks.shape:
            raise ValueError(
                f"erasures has shape {marks.shape}, but the frames have {frames.shape}"
            )
        erased = np.broadcast_to(
            marks if erased is None else marks | erased, frames.shape
        )
    copies = count("combine", combine, 1, _native.MAX_COPIES)
    reading = Reading(copies == 1, flag("lsb_first", lsb_first), copies=copies)
    shape = _combined(frames.shape, copies)
    if reading.hard:
        return Frames(
            shape, flat(frames), None if erased is None else flat(erased), reading
        )

    def bits(packed: NDArray[np.uint8]) -> NDArray[np.int8]:
        order: Literal["little", "big"] = "little" if lsb_first else "big"
        return np.unpackbits(packed, -1, sent_bits, order).view(np.int8)

    signs = 1 - 2 * bits(frames)
    if erased is not None:
        signs *= 1 - bits(erased)
    return Frames(shape, flat(signs), None, reading)
