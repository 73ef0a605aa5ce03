"""Plots the frame error rate of one code on a fading channel written in NumPy.

python examples/error_rates.py [PLOT.svg]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import pacfec

FRAMES = 20_000
code = pacfec.Code("link-128-64")
random = np.random.default_rng(1)


def frame_error_rate(ebn0_db: float, budget: int) -> float:
    payloads = random.integers(256, size=(FRAMES, code.payload_bytes), dtype=np.uint8)
    bits = np.unpackbits(code.encode(payloads), axis=-1, count=code.sent_bits)

    # BPSK, with a Rayleigh amplitude for each bit that the receiver knows.
    esn0 = 10 ** (ebn0_db / 10) * code.payload_bits / code.sent_bits
    fades = random.rayleigh(np.sqrt(0.5), bits.shape)
    samples = fades * (1.0 - 2.0 * bits) + random.normal(
        0, np.sqrt(0.5 / esn0), bits.shape
    )

    # The weakest points lose most frames, which the checks would take for a fault.
    result = code.decode(fades * samples, scale="auto", budget=budget, check=False)
    return float(np.mean(~result.ok | np.any(result.payloads != payloads, axis=-1)))


points = [2.0, 3.0, 4.0, 5.0]
for budget in (512, 2048):
    rates = [frame_error_rate(ebn0_db, budget) for ebn0_db in points]
    print(f"budget {budget}: {rates}")
    plt.semilogy(points, rates, "o-", label=f"{code.name}, {budget} visits")
plt.xlabel("Eb/N0 (dB)")
plt.ylabel("frame error rate")
plt.legend()
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "error_rates.svg")
