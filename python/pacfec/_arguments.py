"""Checks arguments, and lays arrays out as the library takes them."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Packed = ArrayLike | bytes | bytearray


def count(name: str, value: object, least: int, most: int) -> int:
    """A whole number in a range, which may be written `1e6`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if value < least or not value <= most or value % 1:
        raise ValueError(
            f"{name} must be a whole number from {least} to {most}, not {value!r}"
        )
    return int(float(value))


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def rows(
    name: str, values: ArrayLike, width: int, unit: str, kinds: str
) -> NDArray[Any]:
    """An array of one of the dtype `kinds`, whose last axis is one frame."""
    if np.ma.is_masked(values):
        raise TypeError(f"{name} is masked; fill it first")
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        advice = "; pass its real part" if array.dtype.kind == "c" else ""
        raise TypeError(f"{name} must hold {unit}, not {array.dtype}{advice}")
    if array.shape[-1:] != (width,):
        raise ValueError(
            f"{name} has shape {array.shape}, but the last axis must have {width} {unit}"
        )
    return array


def packed(name: str, values: Packed, bits: int) -> NDArray[np.uint8]:
    if isinstance(values, bytes | bytearray):
        values = np.frombuffer(values, np.uint8)
    array = rows(name, values, (bits + 7) // 8, "packed bytes", "iu")
    if (
        array.dtype != np.uint8
        and array.size
        and (array.min() < 0 or array.max() > 255)
    ):
        raise ValueError(f"{name} must hold bytes, from 0 to 255")
    if bits % 8 and np.any(array[..., -1].astype(np.uint8) & 0xFF >> bits % 8):
        raise ValueError(
            f"{name} has a 1 after its {bits} bits, which are packed from the left"
        )
    return array.astype(np.uint8, copy=False)


def flat(array: NDArray[Any], dtype: DTypeLike | None = None) -> NDArray[Any]:
    """The values in order, copied only if they are not so already."""
    # A float beyond float32 becomes infinite, which is a certain bit.
    with np.errstate(over="ignore"):
        return np.require(array, dtype, ["C", "A"]).reshape(-1)
