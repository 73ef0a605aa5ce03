"""The choice of a decoder, and what it should accept."""

from typing import Literal

from . import _native
from ._arguments import MAX_COUNT, count, flag, optional_count, optional_text

Decoder = Literal["fano", "list", "hybrid", "fano-exact"] | None


class Request:
    """The options of `Code.decode` that choose the decoder, each of the right type."""

    def __init__(
        self,
        decoder: Decoder = None,
        budget: int | None = None,
        work: int | None = None,
        deadline: str | None = None,
        list_size: int | None = None,
        either_polarity: bool = False,
        min_evidence: int = 0,
        check: bool = False,
    ) -> None:
        self.decoder = optional_text("decoder", decoder, "hybrid")
        self.budget = optional_count("budget", budget)
        self.work = optional_count("work", work)
        self.deadline = optional_text("deadline", deadline, "m4:1.5e6")
        self.list_size = optional_count("list_size", list_size, _native.MAX_LIST_SIZE)
        self.either_polarity = flag("either_polarity", either_polarity)
        self.min_evidence = count("min_evidence", min_evidence, 0, MAX_COUNT)
        self.check = flag("check", check)
        if (self.budget, self.work, self.deadline).count(None) < 2:
            raise ValueError("give only one of budget, work and deadline")
