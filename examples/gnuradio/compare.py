"""Measures packet loss through one GFSK modem: ours, an uncoded packet, and USP.

    compare.py [PACFEC] >docs/plots/packets.csv

USP is decoded by gr-satellites, which must be installed. Its frames hold 44 or 219 bytes, so those
are the payloads. Eb/N0 counts every bit but the preamble. The carrier stays on and has no
frequency offset, which the other two receivers would not remove.
"""

import binascii
import math
import random
import time
from collections.abc import Callable
from typing import Any

import modem
import numpy as np
import pmt
import satellites
from gnuradio import blocks, gr, pdu
from modem import Floats
from satellites.components.deframers.usp_deframer import _syncword, usp_deframer
from satellites.usp.usp_pls_crop import scrambled_PLS

BATCH = 250
MAX_PACKETS = 2000
ENOUGH_LOST = 40
STEP_DB = 0.5
# Both soft decoders lose least with the values clipped about here, and USP's then wants this gain.
CLIP = 0.72
USP_SCALE = 2.5
UNCODED_SYNC = b"\x2d\xd4"

# Debian's gr-satellites still uses the names that these had before GNU Radio 3.10.
blocks.byte_t, blocks.float_t = gr.types.byte_t, gr.types.float_t
blocks.tagged_stream_to_pdu = pdu.tagged_stream_to_pdu
blocks.pdu_to_tagged_stream = pdu.pdu_to_tagged_stream

Sender = Callable[[list[bytes]], list[bytes]]
Receiver = Callable[[Floats], list[bytes]]


def ours(rate: str, hard: bool = False, exact_bits: int = 0) -> tuple[Sender, Receiver]:
    """With `exact_bits`, as behind a radio that must match so many of the sync word itself."""
    sync = modem.bits(modem.send([b"\0"], rate)[0])[:exact_bits]

    def receive(stream: Floats) -> list[bytes]:
        return [
            bytes.fromhex(packet["payload"])
            for packet in modem.receive(stream, rate, hard)
            if np.array_equal(stream[packet["position"] :][:exact_bits] > 0, sync)
        ]

    return lambda payloads: modem.send(payloads, rate), receive


def send_uncoded(payloads: list[bytes]) -> list[bytes]:
    """A transceiver's usual packet: 16 bits of sync, a length, the payload and a CRC-16."""
    bodies = [bytes([len(payload)]) + payload for payload in payloads]
    return [
        UNCODED_SYNC + body + binascii.crc_hqx(body, 0xFFFF).to_bytes(2)
        for body in bodies
    ]


def receive_uncoded(stream: Floats) -> list[bytes]:
    bits, payloads = (stream > 0).astype(np.uint8), []
    text, sync, start = bits.tobytes(), modem.bits(UNCODED_SYNC).tobytes(), -1
    while 0 <= (start := text.find(sync, start + 1)) < len(bits) - 24:
        body = np.packbits(bits[start + 16 :][: 8 * 258]).tobytes()
        if binascii.crc_hqx(body[: body[0] + 3], 0xFFFF) == 0:
            payloads.append(body[1 : body[0] + 1])
    return payloads


def messages(graph: gr.top_block, last: Any, feed: Callable[[], None]) -> list[bytes]:
    """What a block puts out until its graph falls idle: one with message ports never ends."""
    store = blocks.message_debug()
    graph.msg_connect((last, "out"), (store, "store"))
    graph.start()
    feed()
    busy = math.inf
    while busy > 0.002:
        before = time.process_time()
        time.sleep(0.3)
        busy = time.process_time() - before
    graph.stop()
    graph.wait()
    found = (store.get_message(index) for index in range(store.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in found]


def send_usp(payloads: list[bytes]) -> list[bytes]:
    """Reed-Solomon, the CCSDS scrambler and its convolutional code, after the sync and length."""
    encoder = satellites.encode_rs(True, 1)

    def feed() -> None:
        for payload in payloads:
            field = b"\x08\xff" + len(payload).to_bytes(2, "little") + payload
            vector = pmt.init_u8vector(len(field), list(field))
            encoder.to_basic_block()._post(
                pmt.intern("in"), pmt.cons(pmt.PMT_NIL, vector)
            )

    scrambler = [1] * 8
    while len(scrambler) < 8 * 255:
        scrambler.append(sum(scrambler[-back] for back in (1, 3, 5, 8)) % 2)
    packets = []
    for word in messages(gr.top_block(), encoder, feed):
        bits = modem.bits(word) ^ scrambler[: 8 * len(word)]
        first = np.convolve(bits, [1, 1, 1, 1, 0, 0, 1])[: len(bits)]
        second = np.convolve(bits, [1, 0, 1, 1, 0, 1, 1])[: len(bits)] + 1
        head = [*map(int, _syncword), *scrambled_PLS[:, int(len(word) == 255)]]
        coded = np.column_stack([first, second]).ravel() % 2
        packets.append(np.packbits([*head, *coded]).tobytes())
    return packets


def receive_usp(stream: Floats) -> list[bytes]:
    graph, deframer = gr.top_block(), usp_deframer(syncword_threshold=13)
    # It takes the longest frame's samples after every sync word.
    padded = np.concatenate([USP_SCALE * stream, np.zeros(20_000, np.float32)])
    graph.connect(blocks.vector_source_f(padded.tolist()), deframer)
    return messages(graph, deframer, lambda: None)


def curve(
    name: str, size: int, esn0_db: float, send: Sender, receive: Receiver
) -> None:
    """Prints points from this signal upward, until one loses a packet in 1,000 or fewer."""
    chance = random.Random(size)
    payloads = [chance.randbytes(size) for _ in range(BATCH)]
    packets = send(payloads)
    assert len(packets) == BATCH
    bursts = [
        (modem.PREAMBLE + packet + chance.randbytes(2), 1.0) for packet in packets
    ]
    # Time for the clock recovery to settle.
    bursts.insert(0, (chance.randbytes(256), 1.0))
    overhead_db = 10 * math.log10(len(packets[0]) / size)
    while True:
        sent = lost = 0
        while sent < MAX_PACKETS and lost < ENOUGH_LOST:
            sent += BATCH
            stream = modem.transmit(
                bursts, modem.soft_demodulator(), esn0_db, seed=sent
            )
            lost += len(set(payloads) - set(receive(stream.clip(-CLIP, CLIP))))
        print(
            f"{name},{size},{esn0_db},{esn0_db + overhead_db:.2f},{sent},{lost}",
            flush=True,
        )
        if 1000 * lost <= sent:
            return
        esn0_db += STEP_DB


if __name__ == "__main__":
    gr.logging().set_default_level(gr.log_levels.off)
    print("format,payload,esn0,ebn0,sent,lost")
    for size in (44, 219):
        curve("rate 1/2", size, 3.5, *ours("1/2"))
        curve("rate 3/4", size, 6, *ours("3/4"))
        curve("USP", size, 3.5, send_usp, receive_usp)
        curve("uncoded", size, 11, send_uncoded, receive_uncoded)
    curve("rate 1/2 from bits", 44, 5, *ours("1/2", hard=True))
    curve("rate 1/2 after 16 exact bits", 44, 8, *ours("1/2", hard=True, exact_bits=16))
