"""What the tests share."""

import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
TOOL = os.environ.get("PACFEC", ROOT / "target/debug/pacfec")


def noisy(code, frames=300, deviation=0.8):
    random = np.random.default_rng(1)
    payloads = np.packbits(
        random.integers(2, size=(frames, code.payload_bits)), axis=-1
    )
    bits = np.unpackbits(code.encode(payloads), axis=-1, count=code.sent_bits)
    return payloads, (
        1.0 - 2.0 * bits + random.normal(0, deviation, bits.shape)
    ) * 2 / deviation**2


def lines_of(result, evidence):
    rows = zip(result.payloads, result.ok, evidence, strict=True)
    return [
        f"0x{bytes(payload).hex().upper()} {bits}" if ok else "-"
        for payload, ok, bits in rows
    ]


def tool(array, options, folder):
    np.save(folder / "in.npy", array)
    command = [
        TOOL,
        "decode",
        *options.split(),
        folder / "in.npy",
        "--hex",
        "--evidence",
    ]
    return subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.splitlines()
