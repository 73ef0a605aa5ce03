"""Packets in a stream, against the command."""

import json
import pickle
import subprocess

import numpy as np
import pytest
from support import TOOL

from pacfec import InputWarning, Link

pytestmark = pytest.mark.filterwarnings("error")
each_rate = pytest.mark.parametrize("rate", ["1/2", "3/4"])
PAYLOADS = [np.random.default_rng(n).bytes(n) for n in (1, 255, 5, 32, 33, 100)]


def command(arguments, data):
    done = subprocess.run(
        [TOOL, *arguments.split()], input=data, capture_output=True, check=True
    )
    return done.stdout


def stream(link, deviation=0.4):
    """Each packet has its own gain, offset and polarity, and noise before it."""
    random, parts, starts = np.random.default_rng(1), [], []
    for index, payload in enumerate(PAYLOADS):
        parts.append(random.normal(0, 9, 37 * index))
        starts.append(sum(map(len, parts)))
        signs = 1.0 - 2 * np.unpackbits(np.frombuffer(link.send(payload), np.uint8))
        noisy = signs + random.normal(0, deviation, signs.shape)
        parts.append(noisy * (-1) ** index * (8 + 5 * index) + 3 * index)
    return np.concatenate(parts), starts


@each_rate
@pytest.mark.parametrize("lsb_first", [False, True])
def test_the_command_sends_the_same_bytes(rate, lsb_first):
    link, lines = Link(rate, lsb_first=lsb_first), "\n".join(map(bytes.hex, PAYLOADS))
    air = command(
        f"send --rate {rate} --out-format bytes" + " --lsb-first" * lsb_first,
        lines.encode(),
    )
    assert b"".join(map(link.send, PAYLOADS)) == air
    assert sum(link.air_bytes(len(payload)) for payload in PAYLOADS) == len(air)
    assert [packet.payload for packet in link.receive(air)] == PAYLOADS
    assert [packet.payload for packet in link.receive_hard(list(air))] == PAYLOADS


@each_rate
@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x,
        lambda x: (1e-6 * x + 1j).astype("c8"),
        lambda x: x.astype("i1"),
        lambda x: (99 * x).astype(">i2"),
        lambda x: (1e6 * x).astype("i4"),
        lambda x: (128 - x).astype("u1"),
        lambda x: (2048 - 16 * x).astype("u2"),
        np.ndarray.tolist,
    ],
)
def test_any_samples_cut_anywhere(rate, convert):
    link = Link(rate)
    samples, starts = stream(link)
    samples = convert(samples)
    whole, counters = link.receive(samples), link.counters
    assert [packet.payload for packet in whole] == PAYLOADS
    assert [packet.position for packet in whole] == starts
    assert [packet.inverted for packet in whole] == [False, True] * 3
    assert 0 < whole[1].corrected_bits < 0.03 * whole[1].air_bits
    assert (counters.samples, counters.packets) == (len(samples), 6)

    link.reset()
    cuts = sorted([0, 0, 1, *np.random.default_rng(2).integers(len(samples), size=60)])
    chunks = [samples[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=True)]
    assert [packet for chunk in chunks for packet in link.receive(chunk)] == whole
    assert link.counters == counters


@pytest.mark.parametrize("deadline", [None, "m4:6e6"])
def test_the_command_loses_the_same_packets(deadline):
    link = Link(deadline=deadline)
    samples = np.concatenate(
        [stream(link, deviation)[0] for deviation in (0.7, 0.8, 0.85, 0.9)]
    )
    samples = (99 * samples).astype("<i2")
    flags = f"--deadline {deadline}" if deadline else ""
    lines = command(
        f"receive --format i16 --json {flags}", samples.tobytes()
    ).splitlines()
    expected = [own for own in map(json.loads, lines) if "payload" in own]
    packets = link.receive(samples)
    assert 3 < len(packets) < 24
    assert [(own.payload, own.position, own.corrected_bits) for own in packets] == [
        (
            bytes.fromhex(own["payload"].removeprefix("0x")),
            own["position"],
            own["corrected_bits"],
        )
        for own in expected
    ]


def test_bits_one_by_one_and_masked_values():
    bits = np.unpackbits(np.frombuffer(Link().send(PAYLOADS[3]), np.uint8))
    for samples in [bits, bits.astype(bool), bits[:, None]]:
        (packet,) = Link().receive(samples)
        assert (packet.payload, packet.inverted) == (PAYLOADS[3], False)
    mask = (np.arange(len(bits)) >= 200) & (np.arange(len(bits)) < 320)
    for values, top in [(1.0 - 2 * bits, None), (6 * bits, 6)]:
        jammed = np.ma.masked_array(np.where(mask, values[::-1], values), mask)
        assert not Link().receive(jammed.data, top=top)
        assert [packet.payload for packet in Link().receive(jammed, top=top)] == [
            PAYLOADS[3]
        ]


def test_counters_tell_why_nothing_came():
    air, link = Link().send(PAYLOADS[4]), Link(max_payload=32)
    assert not link.receive(air) and link.counters.too_long == 1
    link = Link()
    assert not link.receive(air[:30]) and link.counters.unfinished == 1
    assert not link.receive(bytes(100)) and link.counters.failed_bodies == 1
    starved = Link(work=1)
    assert (
        not starved.receive(stream(starved, 0.6)[0])
        and starved.counters.failed_bodies >= 6
    )


def test_a_new_kind_of_sample_starts_a_new_stream():
    link = Link()
    link.receive(link.send(b"hello"))
    samples, starts = stream(link)
    with pytest.warns(InputWarning, match="new stream"):
        assert [packet.position for packet in link.receive(samples)] == starts


def test_a_pickle_has_the_settings():
    link = Link("3/4", max_payload=9, lsb_first=True)
    copy = pickle.loads(pickle.dumps(link))
    assert (copy.rate, copy.max_payload, copy.send(b"x")) == ("3/4", 9, link.send(b"x"))


@pytest.mark.parametrize(
    ("call", "fault", "cause"),
    [
        (lambda: Link("2/3"), ValueError, "3/4"),
        (lambda: Link(0.5), TypeError, "1/2"),
        (lambda: Link(max_payload=256), ValueError, "1 to 255"),
        (lambda: Link(deadline="m4:100"), ValueError, "deadline"),
        (lambda: Link(deadline="m4:1e6", work=9), ValueError, "only one"),
        (lambda: Link().send(b""), ValueError, "empty|at least|1 to"),
        (lambda: Link().send(bytes(256)), ValueError, "256"),
        (lambda: Link(max_payload=4).send(b"hello"), ValueError, "4"),
        (lambda: Link().send("hello"), TypeError, "packed bytes"),
        (lambda: Link().send(5), TypeError, "bytes"),
        (lambda: Link().receive(np.ones((9, 2))), ValueError, "one axis"),
        (lambda: Link().receive(None), TypeError, "numbers"),
    ],
)
def test_a_wrong_call_names_its_cause(call, fault, cause):
    with pytest.raises(fault, match=cause):
        call()
