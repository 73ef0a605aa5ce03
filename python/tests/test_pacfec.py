"""The module against the independent vectors, and against the command, which runs firmware's code."""

import doctest
import pickle
import signal
import threading

import numpy as np
import pytest
from support import ROOT, lines_of, noisy, tool

import pacfec
from pacfec import Code, Status

RM = Code("rm-128-64")
# Many of these frames are misread on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::pacfec.InputWarning")


def bit_rows(lines):
    return np.packbits([[int(bit) for bit in line] for line in lines], axis=-1)


@pytest.mark.parametrize("name", ["rm-128-64", "drpo-64-51", "drpo-256-128"])
def test_vectors(name):
    code, vectors = Code(name), ROOT / "tests/vectors"
    pairs = (vectors / f"{name}.pairs.txt").read_text().split()
    assert np.array_equal(code.encode(bit_rows(pairs[::2])), bit_rows(pairs[1::2]))
    soft = np.loadtxt(vectors / f"{name}.llr.csv", delimiter=",")
    sent = bit_rows((vectors / f"{name}.sent.txt").read_text().split())
    for decoder in ["fano", "list", "hybrid", "fano-exact"]:
        assert np.array_equal(code.decode(soft, decoder=decoder).payloads, sent)


@pytest.mark.parametrize(
    ("convert", "gain", "flags"),
    [
        (lambda x: x, {}, ""),
        (lambda x: (4 * x).astype("i1"), {}, ""),
        (lambda x: (4 * x).astype("i1"), {"scale": 0.7}, "--scale 0.7"),
        (lambda x: (-x).astype(">f4"), {"invert": True}, "--invert"),
        (lambda x: (100 * x).astype("i2"), {"scale": "auto"}, "--scale auto"),
        (lambda x: (100 * x).astype("i8"), {"limiter": True}, "--limiter"),
        (lambda x: (128 - 4 * x).astype("u1"), {}, "--format u8"),
        (lambda x: (100 * x + 300).astype("i2"), {"offset": "auto"}, "--offset auto"),
        (
            lambda x: np.clip(4 - x / 2, 0, 7).astype("u1"),
            {"top": 7, "scale": "auto"},
            "--top 7 --scale auto",
        ),
    ],
)
@pytest.mark.parametrize(
    ("options", "decoder"),
    [
        ({"budget": 500}, "--budget 500"),
        ({"deadline": "m0:4e5"}, "--deadline m0:4e5"),
        ({"work": 20_000, "list_size": 2}, "--work 20000 --list 2"),
        ({"list_size": 4, "min_evidence": 9}, "--list 4 --min-evidence 9"),
        ({"budget": 200, "list_size": 2}, "--budget 200 --list 2"),
        ({"decoder": "fano-exact", "budget": 500}, "--decoder fano-exact --budget 500"),
    ],
)
def test_the_command_agrees_on_every_frame(
    convert, gain, flags, options, decoder, tmp_path
):
    code = Code("rm-128-64", crc="crc6", length=120, interleave=True)
    soft = convert(noisy(code)[1])
    result = code.decode(soft, **gain, **options)
    assert 0 < result.ok.sum() < len(soft)
    expected = tool(
        soft,
        f"rm-128-64 --crc crc6 --length 120 --interleave {flags} {decoder}",
        tmp_path,
    )
    assert lines_of(result, code.evidence(soft, result.payloads, **gain)) == expected


def test_hard_bits_and_polarity(tmp_path):
    code = Code("link-128-64", crc="crc11")
    frames = np.packbits(noisy(code, deviation=0.7)[1] < 0, axis=-1)
    result = code.decode_hard(frames, budget=999)
    expected = tool(
        frames, "link-128-64 --crc crc11 --format bytes --budget 999", tmp_path
    )
    assert lines_of(result, code.evidence_hard(frames, result.payloads)) == expected
    inverted = code.decode_hard(~frames[result.ok], either_polarity=True)
    assert inverted.inverted.mean() > 0.95
    assert np.array_equal(
        inverted.payloads[inverted.ok], result.payloads[result.ok][inverted.ok]
    )


@pytest.mark.parametrize("scale", [None, "auto"])
@pytest.mark.parametrize(
    "dtype", ["f2", "f4", ">f8", "g", "i1", ">i2", "i4", "i8", "u1", ">u2", "u4", "u8"]
)
def test_any_dtype_order_stride_and_shape(dtype, scale):
    payloads, soft = noisy(RM, 12, 0.5)
    top = 255 if "u" in dtype else None
    soft = (128 - 4 * soft if top else soft).astype(dtype)
    unaligned = np.frombuffer(b"\0" + soft.tobytes(), dtype, offset=1).reshape(
        soft.shape
    )
    for array, sent in [
        (np.asfortranarray(soft), payloads),
        (np.repeat(soft, 2, axis=1)[::-1, ::2], payloads[::-1]),
        (unaligned, payloads),
        (soft.reshape(3, 4, -1), payloads.reshape(3, 4, -1)),
        (np.broadcast_to(soft[0], (2, 128)), payloads[[0, 0]]),
        (soft[0], payloads[0]),
        (soft[:0], payloads[:0]),
    ]:
        result = RM.decode(array, scale=scale, top=top)
        assert np.array_equal(result.payloads, sent)
        assert result.status.shape == sent.shape[:-1] and result.ok.all()


def test_a_deadline_is_the_most_work_that_fits():
    code = Code("link-344-256", crc="crc16")
    for core, options in [
        ("m0", {}),
        ("m4", {"either_polarity": True, "list_size": 2}),
    ]:
        work = code.most_work(f"{core}:4e6", **options)
        fits, over = (
            code.worst_case(core, work=w, **options) for w in (work, work + 1)
        )
        assert fits.decode <= 4e6 < over.decode
        assert 0 < fits.encode < fits.decode and 0 < fits.gain < fits.decode
    assert code.worst_case("m4", budget=2**32 - 1).decode > 2**38


def test_work_bounds_each_frame_of_a_batch_as_it_does_one_alone():
    code = Code("link-128-64")
    soft = noisy(code, 200, 0.85)[1]
    batch = code.decode(soft, work=40_000)
    alone = [code.decode(frame, work=40_000) for frame in soft]
    assert 20 < batch.ok.sum() < code.decode(soft, budget=40_000).ok.sum()
    assert list(batch.status) == [result.status for result in alone]
    assert np.array_equal(batch.payloads, [result.payloads for result in alone])


def test_statuses_have_the_header_s_numbers():
    header = (ROOT / "capi/include/pacfec.h").read_text()
    assert all(f"PACFEC_{status.name} = {status.value}," in header for status in Status)


def test_giving_up_is_a_status():
    code = Code("rm-128-64", crc="crc16")
    soft = noisy(code, 3, 0.5)[1] * [[1], [0], [-1]]
    assert list(code.decode(soft).status) == [
        Status.OK,
        Status.SILENT,
        Status.CRC_MISMATCH,
    ]
    assert code.decode(soft[0], budget=8).status == Status.BUDGET_EXHAUSTED
    weak = code.decode(soft[0], min_evidence=200)
    assert weak.status == Status.WEAK_EVIDENCE and not weak.payloads.any()


SOFT = np.ones(128)


@pytest.mark.parametrize(
    ("call", "fault", "cause"),
    [
        (lambda: Code("rm-128"), ValueError, "not a built-in code"),
        (lambda: Code("gone.toml"), ValueError, "cannot read gone.toml"),
        (lambda: Code(5), TypeError, "code must be"),
        (lambda: Code("17:1", crc="crc16"), ValueError, "no room"),
        (lambda: Code("17:1", length=-1), ValueError, "length"),
        (lambda: RM.encode(b"short"), ValueError, "8 packed bytes"),
        (lambda: RM.encode(np.ones(8)), TypeError, "float64"),
        (lambda: RM.encode([256] * 8), ValueError, "0 to 255"),
        (lambda: Code("17:1").encode([1]), ValueError, "after its 4 bits"),
        (lambda: RM.decode(np.ones((128, 3))), ValueError, r"\(128, 3\)"),
        (lambda: RM.decode(1.0), ValueError, "last axis"),
        (lambda: RM.decode(["1"] * 128), TypeError, "must hold numbers"),
        (lambda: RM.decode(SOFT > 0), TypeError, "decode_hard"),
        (lambda: RM.decode(SOFT, decoder="viterbi"), ValueError, "viterbi"),
        (lambda: RM.decode(SOFT, budget=2**70), ValueError, "budget"),
        (lambda: RM.decode(SOFT, budget=float("nan")), ValueError, "budget"),
        (lambda: RM.decode(SOFT, list_size="8"), TypeError, "list_size"),
        (
            lambda: RM.decode(SOFT, decoder="list", budget=9),
            ValueError,
            "takes no budget",
        ),
        (lambda: RM.decode(SOFT, scale=0), ValueError, "scale"),
        (lambda: RM.decode(SOFT, scale="fast"), ValueError, "scale"),
        (lambda: RM.decode(SOFT, scale=2, limiter=True), ValueError, "limiter"),
        (lambda: RM.decode(9 * SOFT, top=7), ValueError, "from 0 to top"),
        (lambda: RM.decode(SOFT, either_polarity=True), ValueError, "CRC"),
        (lambda: RM.decode(SOFT, offset=0.7), ValueError, 'offset must be "auto"'),
        (lambda: RM.decode(SOFT, offset="auto", scale=2), ValueError, "offset finds"),
        (lambda: RM.decode([SOFT] * 4, combine=3), ValueError, "multiple of 3 rows"),
        (lambda: RM.decode(SOFT, combine=17), ValueError, "from 1 to 16"),
        (
            lambda: RM.decode_hard(bytes(16), erasures=bytes(15)),
            ValueError,
            "erasures has shape",
        ),
        (lambda: RM.encode([np.ma.masked] + [0] * 7), TypeError, "masked"),
        (lambda: RM.decode(SOFT, budget=9, work=9), ValueError, "only one"),
        (lambda: RM.decode(SOFT, deadline=1.5e6), TypeError, "m4:1.5e6"),
        (lambda: RM.decode(SOFT, deadline="z80:1e6"), ValueError, "m33"),
        (lambda: RM.decode(SOFT, deadline="m4:100"), ValueError, "deadline"),
        (
            lambda: RM.decode(SOFT, decoder="fano-exact", work=9),
            ValueError,
            "takes no work",
        ),
        (lambda: RM.worst_case("z80"), ValueError, "m33"),
        (lambda: RM.worst_case("m4", samples=float), ValueError, "float64"),
        (
            lambda: RM.evidence(SOFT, np.ones((2, 8), int)),
            ValueError,
            "payloads has shape",
        ),
    ],
)
def test_a_wrong_call_names_its_cause(call, fault, cause):
    with pytest.raises(fault, match=cause):
        call()


def test_codes_from_files_and_profiles(tmp_path):
    path = tmp_path / "code.toml"
    path.write_text(
        "format_version = 1\nn = 8\ndata = [3, 5, 6, 7]\ntaps = [1, 0, 1, 1]\n"
    )
    for code in [Code(path), Code("17:1011"), pickle.loads(pickle.dumps(Code(path)))]:
        # Row 3 of the transform, plus rows 5 and 6 from the taps.
        assert code.encode(b"\x80") == [0b11110000 ^ 0b11001100 ^ 0b10101010]
    with pytest.warns(UserWarning, match="read as hex"):
        Code("00010111:1")
    assert all(Code(name).name == name for name in pacfec.codes())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"crc": "crc11", "length": 120, "systematic": True},
        {"length": 140, "interleave": True},
    ],
)
def test_a_pickle_holds_the_code_and_not_its_path(options, tmp_path):
    path = tmp_path / 'a "name"\n.toml'
    text = 'format_version = 1\nprofile = "000101170117177F0117177F177F7FFF"\ntaps = "{}"\n'
    path.write_text(text.format("1011011"))
    for code in [Code(path, **options), Code("link-128-96", **options)]:
        kept = pickle.dumps(code)
        path.write_text(text.format("1101101"))
        copy, (payloads, soft) = pickle.loads(kept), noisy(code, 50)
        assert copy.name == code.name
        assert np.array_equal(copy.encode(payloads), code.encode(payloads))
        assert np.array_equal(
            *(own.decode(soft, budget=999).visits for own in (copy, code))
        )


def test_another_thread_runs_during_a_batch_and_can_interrupt_it():
    # Left alone, this would take hours.
    noise = np.random.default_rng(1).integers(-99, 99, (500_000, 128), np.int8)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        RM.decode(noise)


def test_the_docstring():
    assert doctest.testmod(pacfec) == (0, 6)


def test_the_manual_s_example(capsys):
    page = (ROOT / "docs/python.md").read_text()
    exec(page.split("```python")[1].split("```")[0])  # noqa: S102
    first, second = capsys.readouterr().out.splitlines()
    assert first.startswith("b'hello' ") and second == "True b'8 bytes!'"
