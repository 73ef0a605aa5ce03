"""A program written against version 0.2.0. Never edit it to suit a later one."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import pacfec
from pacfec import Code, Result, Status

SENT = np.frombuffer(b"packet 1packet 2", np.uint8).reshape(2, 8)
FRAME = bytes.fromhex("2dd0f098b24ca71f5dd7402d39c773c5")


def test_a_round_trip():
    code = Code(
        "link-128-64", crc=None, length=None, systematic=False, interleave=False
    )
    sizes = (
        code.n,
        code.k,
        code.payload_bits,
        code.payload_bytes,
        code.sent_bits,
        code.sent_bytes,
    )
    assert sizes == (128, 64, 64, 8, 128, 16) and code.name in pacfec.codes()
    frames = code.encode(payloads=SENT)
    assert bytes(frames[0]) == FRAME

    samples = 1.0 - 2.0 * np.unpackbits(frames, axis=-1)
    samples[:, 5] *= -0.25
    llrs = code.llrs(soft=-samples, scale=4, limiter=False, invert=True, top=None)
    assert llrs.dtype == np.int8 and np.array_equal(llrs, 16 * samples)
    for options in [
        {"budget": 2e3},
        {"list_size": 4},
        {"decoder": "hybrid", "min_evidence": 8},
    ]:
        result = code.decode(llrs, **options)
        assert isinstance(result, Result) and np.array_equal(result.payloads, SENT)
        assert (
            list(result.metric) == [4, 4]
            and result.ok.all()
            and not result.inverted.any()
        )
        assert result.status.dtype == result.visits.dtype == np.uint32
    assert code.decode(samples, scale="auto", decoder="fano-exact").ok.all()
    assert (code.evidence(samples, SENT, limiter=True) > 50).all()


def test_hard_bits_and_statuses():
    code = Code("link-128-64", crc="crc16")
    frame = code.encode(b"6 byte")
    result = code.decode_hard(frames=~frame, either_polarity=True)
    assert bytes(result.payloads) == b"6 byte" and result.inverted
    assert code.evidence_hard(frame, b"6 byte") in (79, 80)
    assert code.decode_hard(frame, min_evidence=99).status == Status.WEAK_EVIDENCE
    assert [status.value for status in Status][:6] == [0, 1, 2, 3, 4, 5]


@pytest.mark.filterwarnings("ignore")
def test_stored_pickles(monkeypatch):
    # That version kept only the path of a code file.
    monkeypatch.chdir(Path(__file__).parents[2] / "host-tools/tests/fixtures")
    plain, changed, from_file, status = pickle.loads(
        (Path(__file__).parent / "released.pickle").read_bytes()
    )
    assert bytes(plain.encode(SENT[0])) == FRAME
    assert changed.name == "rm-128-64+length120+crc16+systematic+interleave"
    assert changed.encode(b"6 byte").tobytes().hex() == "00fb1f88885b07b737f01f4a596029"
    assert from_file.encode(bytes(2)).tobytes().hex() == "88cae9b9"
    assert status is Status.SILENT
