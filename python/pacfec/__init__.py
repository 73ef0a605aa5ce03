"""PAC codes for short packets: the encoder and the decoders that firmware runs, on NumPy arrays.

>>> import pacfec
>>> code = pacfec.Code("link-128-64")
>>> frame = code.encode(b"8 bytes!")
>>> bytes(code.decode_hard(frame).payloads)
b'8 bytes!'
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION

__all__ = ["Code", "Result", "Status", "codes"]
__version__ = VERSION

if TYPE_CHECKING:
    from ._code import Code, codes
    from ._result import Result, Status
else:
    # These load at first use, so that the command starts without NumPy and its threads.
    _HOMES = {
        "Code": "._code",
        "codes": "._code",
        "Result": "._result",
        "Status": "._result",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
