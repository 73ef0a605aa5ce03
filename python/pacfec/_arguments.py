"""Checks arguments, and lays arrays out as the library takes them."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Packed = ArrayLike | bytes | bytearray
Mask = NDArray[np.bool_] | None
MAX_COUNT = 2**32 - 1
_NESTS = (list, tuple, np.ndarray, Sequence)


def count(name: str, value: object, least: int, most: int) -> int:
    """A whole number in a range, which may be written `1e6`."""
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if value < least or not value <= most or value % 1:
        raise ValueError(
            f"{name} must be a whole number from {least} to {most}, not {value!r}"
        )
    return int(float(value))


def optional_count(name: str, value: object, most: int = MAX_COUNT) -> int | None:
    return None if value is None else count(name, value, 1, most)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def optional_text(name: str, value: object, example: str) -> str | None:
    if value is None or isinstance(value, str):
        return value
    raise TypeError(f'{name} must be a string such as "{example}", not {value!r}')


def _holds_mask(values: object) -> bool:
    if isinstance(values, np.ndarray):
        return type(values) is not np.ndarray and bool(np.ma.is_masked(values))
    if not isinstance(values, Sequence) or isinstance(values, (str, memoryview)):
        return False
    nests = any(issubclass(kind, _NESTS) for kind in set(map(type, values)))
    return nests and any(map(_holds_mask, values))


def unmasked(values: Any) -> tuple[NDArray[Any], Mask]:
    """An array, and which of its values are masked. NumPy alone drops the masks inside a list."""
    if not _holds_mask(values):
        return np.asarray(values), None
    if values is np.ma.masked:
        # That is a float, which would change the type of its row.
        return np.array(False), np.array(True)
    if isinstance(values, np.ndarray):
        return np.ma.filled(values, 0), np.ma.getmaskarray(values)
    parts = [unmasked(part) for part in values]
    masks = [np.zeros(p.shape, bool) if mask is None else mask for p, mask in parts]
    return np.stack([part for part, _ in parts]), np.stack(masks)


def check_rows(name: str, array: NDArray[Any], width: int, unit: str) -> None:
    if array.shape[-1:] != (width,):
        raise ValueError(
            f"{name} has shape {array.shape}, but the last axis must have {width} {unit}"
        )


def real(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """Soft values. Of a complex one, the real part counts."""
    if array.dtype.kind not in "fiuc":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}")
    return array.real if array.dtype.kind == "c" else array


def masked_bytes(name: str, values: Packed) -> tuple[NDArray[np.uint8], Mask]:
    if isinstance(values, (bytes, bytearray)):
        return np.frombuffer(values, np.uint8), None
    array, mask = unmasked(values)
    if array.dtype != np.uint8 and array.size:
        if array.dtype.kind not in "iu":
            raise TypeError(f"{name} must hold packed bytes, not {array.dtype}")
        if array.min() < 0 or array.max() > 255:
            raise ValueError(f"{name} must hold bytes, from 0 to 255")
    return array.astype(np.uint8, copy=False), mask


def whole_bytes(name: str, values: Packed) -> NDArray[np.uint8]:
    array, mask = masked_bytes(name, values)
    if mask is not None:
        raise TypeError(f"{name} is masked; fill it first")
    return array


def packed(name: str, values: Packed, bits: int) -> NDArray[np.uint8]:
    """Rows of so many packed bits."""
    array = whole_bytes(name, values)
    check_rows(name, array, (bits + 7) // 8, "packed bytes")
    if bits % 8 and np.any(array[..., -1] & 0xFF >> bits % 8):
        raise ValueError(
            f"{name} has a 1 after its {bits} bits, which are packed from the left"
        )
    return array


def flat(array: NDArray[Any], dtype: DTypeLike | None = None) -> NDArray[Any]:
    """The values in order, copied only if they are not so already."""
    if array.flags.aligned and (dtype is None or array.dtype == dtype):
        return array.ravel()
    # A float beyond float32 becomes infinite, which is a certain bit.
    with np.errstate(over="ignore"):
        return np.require(array, dtype, ["C", "A"]).reshape(-1)
