"""Sends packets of mixed lengths through GNU Radio's GFSK modem into `pacfec receive`.

    packets.py [PACFEC]     default: the pacfec on the PATH

The carrier is off between packets, and the sender's frequency and clock are wrong. The
demodulator's output goes to the tool as it comes: nothing is aligned, scaled or inverted.
"""

import random
import sys

import modem

PACKETS = 200
# At most this many may be lost, and none may be wrong. Clock recovery loses a few at any signal.
MAX_LOST = 14
# In deviations. It moves every sample by this part of its amplitude.
FREQUENCY_OFFSET = 0.2


def works(rate: str, esn0_db: float, stock: bool) -> bool:
    chance = random.Random(1)
    lengths = [1, 255] + [round(255 ** chance.random()) for _ in range(PACKETS - 2)]
    sent = [chance.randbytes(length) for length in lengths]
    bursts = []
    for packet in modem.send(sent, rate):
        silence = bytes(chance.randrange(4, 40))
        # One in four comes from a sender that is up to 40 dB nearer.
        amplitude = 100 ** chance.random() if chance.random() < 0.25 else 1.0
        bursts += [(silence, 0.0), (modem.PREAMBLE + packet + b"\x55", amplitude)]

    demodulator = modem.stock_demodulator() if stock else modem.soft_demodulator()
    stream = modem.transmit(bursts, demodulator, esn0_db, FREQUENCY_OFFSET)
    heard = modem.receive(stream, rate, hard=stock)

    payloads = [bytes.fromhex(packet["payload"]) for packet in heard]
    wrong = sum(payload not in sent for payload in payloads)
    lost = len(sent) - len(payloads) + wrong
    repaired = sum(packet["corrected_bits"] > 0 for packet in heard)
    print(
        f"rate {rate}, {'gfsk_demod' if stock else 'soft values'}, Es/N0 = {esn0_db} dB: "
        f"{len(sent)} packets, {lost} lost, {wrong} wrong, {repaired} repaired"
    )
    # A link so clean that the code has nothing to do would prove little.
    return wrong == 0 and 0 <= lost <= MAX_LOST and repaired > PACKETS / 4


if __name__ == "__main__":
    results = [
        works("1/2", 8, stock=False),
        works("3/4", 11, stock=False),
        works("1/2", 12, stock=True),
    ]
    sys.exit(0 if all(results) else 1)
