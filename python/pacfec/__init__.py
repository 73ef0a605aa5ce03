"""PAC codes for short packets: the encoder and the decoders that firmware runs, on NumPy arrays.

>>> code = Code("link-128-64")
>>> frame = code.encode(b"8 bytes!")
>>> bytes(code.decode_hard(frame).payloads)
b'8 bytes!'
"""

from ._code import Code, codes
from ._native import VERSION
from ._result import Result, Status

__all__ = ["Code", "Result", "Status", "codes"]
__version__ = VERSION
