"""Times GNU Radio's access-code correlators beside our search for sync words, on the same noise.

    correlator.py     from the repository's root, on a quiet machine

Theirs allow as many wrong bits as our rate 1/2 needs, and look for one polarity with no offset.
Their time is the CPU time of a graph, less that of the same graph without the correlator.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, gr

SAMPLES = 1 << 22
PASSES = 7
SYNC_WORD = f"{0x691EC33C78A5:048b}"
WRONG_BITS = 9


def least_time(
    file: Path, size: int, middle: Callable[[], list[gr.basic_block]]
) -> float:
    """In nanoseconds a sample."""
    times = []
    for _ in range(PASSES):
        graph = gr.top_block()
        chain = [blocks.file_source(size, str(file)), *middle(), blocks.null_sink(size)]
        graph.connect(*chain)
        start = time.process_time()
        graph.run()
        times.append(time.process_time() - start)
    return min(times) * 1e9 / SAMPLES


def report(name: str, file: Path, size: int) -> None:
    block = getattr(digital, name)
    tag = ["sync"] if "tag" in name else []
    spent = least_time(file, size, lambda: [block(SYNC_WORD, WRONG_BITS, *tag)])
    print(f"{name}: {spent - least_time(file, size, list):.2f} ns a sample")


if __name__ == "__main__":
    gr.logging().set_default_level(gr.log_levels.off)
    noise = np.random.default_rng(1).standard_normal(SAMPLES, np.float32)
    with tempfile.TemporaryDirectory() as folder:
        floats, bits = Path(folder, "noise.f32"), Path(folder, "noise.bits")
        noise.tofile(floats)
        (noise < 0).tofile(bits)
        bench = ["cargo", "bench", "--quiet", "-p", "pac-fec", "--bench", "sync"]
        subprocess.run([*bench, "--", str(floats)], check=True)
        report("correlate_access_code_tag_ff", floats, gr.sizeof_float)
        report("correlate_access_code_tag_bb", bits, gr.sizeof_char)
        report("correlate_access_code_bb", bits, gr.sizeof_char)
