"""A GFSK link of GNU Radio's own blocks, with pacfec at both ends."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from gnuradio import analog, blocks, channels, digital, gr
from gnuradio import filter as filters
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Floats = NDArray[np.float32]

SAMPLES_PER_BIT = 4
# A modulation index of 1/2.
RADIANS_PER_SAMPLE = math.pi / 2 / SAMPLES_PER_BIT
PREAMBLE = b"\x55" * 8
# The sender's clock is off by this much.
CLOCK_ERROR = 100e-6


def pacfec(*arguments: str, data: bytes) -> bytes:
    """Runs the tool that the command line names, or else the one on the PATH."""
    tool = sys.argv[1] if len(sys.argv) > 1 else "pacfec"
    done = subprocess.run(
        [tool, *arguments], input=data, capture_output=True, check=False
    )
    if done.returncode != 0:
        sys.exit(done.stderr.decode())
    return done.stdout


def send(payloads: list[bytes], rate: str) -> list[bytes]:
    lines = "\n".join(payload.hex() for payload in payloads)
    packets = pacfec("send", "--rate", rate, data=lines.encode())
    return [bytes.fromhex(line[2:]) for line in packets.decode().split()]


def receive(stream: Floats, rate: str, hard: bool) -> list[dict[str, Any]]:
    """What `pacfec receive` finds in the values, or in their signs alone."""
    data = np.packbits(stream > 0) if hard else stream
    options = ["--rate", rate, "--json", "--format", "bytes" if hard else "f32"]
    lines = pacfec("receive", *options, data=data.tobytes()).splitlines()
    return [json.loads(line) for line in lines]


def bits(data: bytes) -> Bytes:
    return np.unpackbits(np.frombuffer(data, np.uint8))


def soft_demodulator() -> list[gr.basic_block]:
    """The blocks of gfsk_demod, with a limiter, a filter and no slicer. A code works at a signal
    so weak that the stock timing loop slips, so this one is narrow and needs no decisions."""
    return [
        analog.quadrature_demod_cf(1 / RADIANS_PER_SAMPLE),
        # A click of the discriminator would look like a very sure bit.
        analog.rail_ff(-1.2, 1.2),
        filters.fir_filter_fff(1, [1 / SAMPLES_PER_BIT] * SAMPLES_PER_BIT),
        digital.symbol_sync_ff(
            digital.TED_GARDNER, SAMPLES_PER_BIT, 0.005, 2.0, 1.0, 0.002, 1
        ),
    ]


def stock_demodulator() -> list[gr.basic_block]:
    """gfsk_demod as it comes, with its bits as floats."""
    return [
        digital.gfsk_demod(SAMPLES_PER_BIT, RADIANS_PER_SAMPLE),
        digital.chunks_to_symbols_bf([-1, 1]),
    ]


def transmit(
    bursts: Iterable[tuple[bytes, float]],
    demodulator: list[gr.basic_block],
    esn0_db: float,
    frequency_offset: float = 0.0,
    seed: int = 1,
) -> Floats:
    """Sends each burst at its amplitude, and returns the demodulator's value for each bit that it
    believes in. Es/N0 is that of an amplitude of 1, and the offset is in deviations."""
    data, amplitudes = zip(*bursts, (bytes(16), 0.0), strict=True)
    # The modulator's filter delays its bits by two.
    lengths = [8 * len(data[0]) + 2, *(8 * len(burst) for burst in data[1:])]
    graph, keyed = gr.top_block(), blocks.multiply_cc()
    sink = blocks.vector_sink_f()
    graph.connect(
        blocks.vector_source_c(np.repeat(amplitudes, lengths).tolist()),
        blocks.repeat(gr.sizeof_gr_complex, SAMPLES_PER_BIT),
        (keyed, 1),
    )
    graph.connect(
        blocks.vector_source_b(list(b"".join(data))),
        digital.gfsk_mod(SAMPLES_PER_BIT, RADIANS_PER_SAMPLE, bt=0.5),
        keyed,
        channels.channel_model(
            noise_voltage=math.sqrt(SAMPLES_PER_BIT / 10 ** (esn0_db / 10)),
            frequency_offset=frequency_offset * RADIANS_PER_SAMPLE / math.tau,
            epsilon=1 + CLOCK_ERROR,
            noise_seed=seed,
        ),
        filters.fir_filter_ccf(
            1, filters.firdes.low_pass(1, SAMPLES_PER_BIT, 0.6, 0.4)
        ),
        *demodulator,
        sink,
    )
    graph.run()
    return np.array(sink.data(), np.float32)
