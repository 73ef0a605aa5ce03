"""What radios and NumPy really give: each is read rightly, or comes with a warning that names the cure."""

import warnings
from collections import deque

import numpy as np
import pytest
from support import ROOT, lines_of, noisy, tool

from pacfec import Code, InputWarning, Status, codes

pytestmark = pytest.mark.filterwarnings("error")

STORED = ROOT / "host-tools/tests/fixtures/radio"
CODE, SHORT = Code("link-512-256-crc16"), Code("link-128-64")
MESSAGES = [
    bytes.fromhex(line[2:]) for line in (STORED / "messages.txt").read_text().split()
]


def stored(name):
    if name.endswith(".npy"):
        return np.load(STORED / name)
    values = np.fromfile(STORED / name, np.int8 if name.endswith(".i8") else np.uint8)
    return values.reshape(-1, 64 if name.endswith(".bin") else 512)


def arrivals(name, **options):
    if name.endswith(".bin"):
        result = CODE.decode_hard(stored(name), budget=8192, **options)
    else:
        result = CODE.decode(stored(name), budget=8192, scale="auto", **options)
    for payload, ok, message in zip(result.payloads, result.ok, MESSAGES, strict=False):
        assert not ok or bytes(payload) == message
    return result.ok.sum()


@pytest.mark.parametrize(
    ("name", "cure", "words"),
    [
        ("offset.i8", {"offset": "auto"}, 'offset="auto"'),
        ("on_off.u8", {"offset": "auto"}, 'offset="auto"'),
        ("lsb_first.bin", {"lsb_first": True}, "lsb_first=True"),
        ("either_polarity.i8", {"either_polarity": True}, "either_polarity=True"),
        ("three_bits.u8", {"top": 7}, "top=7"),
    ],
)
def test_a_warning_names_the_cure(name, cure, words):
    with pytest.warns(InputWarning, match=words) as caught:
        assert arrivals(name) < 20
    assert all(
        own.filename == __file__ and "--" not in str(own.message) for own in caught
    )
    assert arrivals(name, check=False) < 20
    assert arrivals(name, **cure) == 40


def test_the_other_stored_frames():
    assert arrivals("three_copies.i8", combine=3) == 40
    assert (
        arrivals("last_16_bytes_missing.bin", erasures=bytes(48) + b"\xff" * 16) == 40
    )
    assert 25 <= arrivals("weak.i8") < 40
    assert arrivals("samples_u16.npy") == arrivals("samples_complex.npy") == 8


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda x: (x < 0).astype(int), "decode_hard"),
        (lambda x: (x < 0).astype(np.uint8), "decode_hard"),
        (lambda x: 0.005 * x, 'scale="auto"'),
        (lambda x: 100 * x, 'scale="auto"'),
        (lambda x: np.roll(x, 1), "do not fit"),
    ],
)
def test_misread_frames_of_a_code_with_no_crc(spoil, words):
    with pytest.warns(InputWarning, match=words):
        SHORT.decode(spoil(noisy(SHORT, 200, 0.55)[1]), budget=2048)


def test_one_faint_frame_is_enough_and_a_filter_turns_the_warning_off():
    faint = 0.005 * noisy(SHORT, 1, 0.55)[1][0]
    with pytest.raises(InputWarning):
        SHORT.decode(faint, budget=2048)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        SHORT.decode(faint, budget=2048)


def test_a_large_call_is_judged_to_its_end():
    soft = noisy(CODE, 1000, 0.55)[1]
    soft[800:] *= -1
    with pytest.warns(InputWarning, match="either_polarity=True"):
        CODE.decode(soft, budget=2048)


@pytest.mark.parametrize("name", codes())
def test_good_frames_never_warn(name):
    code = Code(name)
    for ebn0_db in [6, 15]:
        variance = code.sent_bits / code.payload_bits / 2 / 10 ** (ebn0_db / 10)
        payloads, nats = noisy(code, 70, variance**0.5)
        for rows in [nats[0], nats[:3], nats]:
            for result in [
                code.decode(rows),
                code.decode((30 * variance * rows).astype("i2"), scale="auto"),
                code.decode(
                    np.clip(128 - 16 * variance * rows, 0, 255).astype("u1"),
                    scale="auto",
                ),
            ]:
                assert result.ok.all()
        code.decode_hard(np.packbits(nats < 0, axis=-1), budget=16 * code.n)
        # Every value of this frame may be positive.
        code.decode_hard(code.encode(0 * payloads))


def test_a_length_that_does_not_suit_the_code():
    with pytest.warns(InputWarning, match="pacfec design"):
        Code("link-512-256", length=504)


@pytest.mark.parametrize("scale", [None, "auto"])
@pytest.mark.parametrize(
    "dtype",
    ["f2", "f4", ">f8", "i1", "i2", ">i4", "i8", "u1", "u2", ">u2", "u4", "c8", "c16"],
)
def test_the_command_reads_an_array_alike(dtype, scale, tmp_path):
    soft = noisy(SHORT, 100)[1]
    if "u" in dtype:
        soft = (128 - 4 * soft) * (256 if "2" in dtype else 1)
    elif "c" in dtype:
        soft = soft + 1j * soft[::-1]
    soft = (4 * soft if dtype == "i1" else soft).astype(dtype)
    result = SHORT.decode(soft, scale=scale, budget=600, check=False)
    assert 20 < result.ok.sum() < 100
    flags = "link-128-64 --budget 600" + (" --scale auto" if scale else "")
    evidence = SHORT.evidence(soft, result.payloads, scale=scale)
    assert lines_of(result, evidence) == tool(soft, flags, tmp_path)


@pytest.mark.parametrize("gain", [{}, {"scale": "auto"}, {"offset": "auto"}])
@pytest.mark.parametrize("dtype", ["f8", "i1", "i2", "u1"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda array: array,
        list,
        deque,
        lambda array: [list(row) for row in array],
        lambda array: (list(array[:20]), array[20:]),
    ],
)
def test_a_masked_value_is_an_erased_bit(wrap, dtype, gain):
    payloads, nats = noisy(SHORT, 40, 0.4)
    values = {"i1": 2 * nats, "u1": 128 - 2 * nats}.get(dtype, nats)
    mask = np.arange(128) >= 104 + np.arange(40)[:, None]
    soft = wrap(np.ma.masked_array(np.where(mask, 99, values).astype(dtype), mask))
    assert not SHORT.llrs(soft, **gain).reshape(40, -1)[mask].any()
    assert (
        SHORT.decode(soft, budget=9999, check=True, **gain).payloads.tobytes()
        == payloads.tobytes()
    )
    if not gain:
        plain = SHORT.llrs(values.astype(dtype))
        assert np.array_equal(
            SHORT.llrs(soft).reshape(40, -1), np.where(mask, 0, plain)
        )


@pytest.mark.parametrize("lsb_first", [False, True])
def test_erasures_among_hard_bits(lsb_first):
    code, order = (
        Code("link-128-64", crc="crc11", length=131),
        "little" if lsb_first else "big",
    )
    payloads = noisy(code, 20)[0]
    bits = np.unpackbits(code.encode(payloads), axis=-1, count=131)
    frames = code.encode(payloads, lsb_first=lsb_first)
    assert np.array_equal(frames, np.packbits(bits, axis=-1, bitorder=order))

    jammed = np.random.default_rng(2).random(bits.shape) < 0.2
    erasures = np.packbits(jammed, axis=-1, bitorder=order)
    options = {"lsb_first": lsb_first, "erasures": erasures}
    lost_byte = np.arange(17) == 5
    arrived = np.ma.masked_array(
        frames ^ erasures ^ np.uint8(0xFF) * lost_byte, np.tile(lost_byte, (20, 1))
    )
    for rows in [arrived, list(arrived)]:
        result = code.decode_hard(rows, **options)
        assert np.array_equal(result.payloads, payloads) and not result.metric.any()
    # With no wrong bit, each one heard beyond the payload's is a bit of evidence.
    spare = (~jammed & (np.arange(131) // 8 != 5)).sum(axis=-1) - code.payload_bits
    assert np.abs(code.evidence_hard(arrived, payloads, **options) - spare).max() <= 1
    assert (
        code.decode_hard(frames[0], erasures=b"\xff" * 17, check=False).status
        == Status.SILENT
    )


def test_copies_add_up_and_one_of_noise_loses_nothing(tmp_path):
    random = np.random.default_rng(3)
    payloads, nats = noisy(CODE, 20, 0.6)
    signs = 1.0 - 2 * np.unpackbits(CODE.encode(payloads), axis=-1)
    weak = (signs[:, None] + random.normal(0, 1.1, (20, 3, 512))) * [[1], [30], [900]]
    with_noise = np.stack([1e4 * random.choice([-1, 1], nats.shape), nats], axis=1)
    for copies in [weak, with_noise]:
        count = copies.shape[1]
        rows = copies.reshape(-1, 512).astype("f4")
        result = CODE.decode(rows, combine=count, budget=8192)
        assert np.array_equal(result.payloads, payloads)
        assert CODE.decode(copies, combine=count, budget=8192).payloads.shape == (
            20,
            1,
            32,
        )
        lines = tool(
            rows, f"link-512-256-crc16 --budget 8192 --combine {count}", tmp_path
        )
        assert [bytes.fromhex(line.split()[0][2:]) for line in lines] == list(
            map(bytes, payloads)
        )

    wrong = random.random((20, 5, 512)) < 0.2
    frames = np.packbits(
        (signs[:, None] < 0) ^ wrong, axis=-1, bitorder="little"
    ).reshape(100, 64)
    result = CODE.decode_hard(frames, combine=5, lsb_first=True, budget=50_000)
    assert (result.payloads == payloads).all(axis=-1).sum() >= 18
