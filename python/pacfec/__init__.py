"""PAC codes for short packets: the encoder and the decoders that firmware runs, on NumPy arrays.

A `Link` sends packets of 1 to 255 bytes, and finds them in a raw stream:

>>> import pacfec
>>> link = pacfec.Link(rate="1/2")
>>> air = link.send(b"hello")
>>> [packet.payload for packet in link.receive(b"noise" + air)]
[b'hello']

Under it, a `Code` encodes and decodes frames of one size:

>>> code = pacfec.Code("link-128-64")
>>> bytes(code.decode_hard(code.encode(b"8 bytes!")).payloads)
b'8 bytes!'
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION

__all__ = [
    "Code",
    "Counters",
    "InputWarning",
    "Link",
    "Packet",
    "Result",
    "Status",
    "WorstCase",
    "codes",
]
__version__ = VERSION

if TYPE_CHECKING:
    from ._code import Code, codes
    from ._link import Counters, Link, Packet
    from ._result import InputWarning, Result, Status, WorstCase
else:
    # The names load at first use, so that the command starts without NumPy and its threads.
    def __getattr__(name: str) -> object:
        for module in ("._code", "._link", "._result") if name in __all__ else ():
            if found := getattr(import_module(module, __name__), name, None):
                return globals().setdefault(name, found)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
