"""Draws packets.svg from packets.csv, which examples/gnuradio/compare.py writes."""

import csv
from pathlib import Path

import matplotlib.pyplot as plt

HERE = Path(__file__).parent
STYLES = {
    "rate 1/2": ("#0072b2", "o-"),
    "rate 3/4": ("#009e73", "o-"),
    "USP": ("#d55e00", "s-"),
    "uncoded": ("#000000", "^-"),
    "rate 1/2 from bits": ("#0072b2", "o--"),
    "rate 1/2 after 16 exact bits": ("#0072b2", "o:"),
}
rows = list(csv.DictReader((HERE / "packets.csv").read_text().splitlines()))

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "packets"})
figure, panels = plt.subplots(
    1, 2, sharey=True, figsize=(10, 4.6), layout="constrained"
)
for panel, payload in zip(panels, ["44", "219"], strict=True):
    for name, (colour, style) in STYLES.items():
        points = [
            (float(row["ebn0"]), int(row["lost"]) / int(row["sent"]))
            for row in rows
            if (row["format"], row["payload"]) == (name, payload) and row["lost"] != "0"
        ]
        if points:
            label = name if payload == "44" else None
            panel.semilogy(
                *zip(*points, strict=True), style, color=colour, label=label, ms=4
            )
    panel.set_title(f"{payload} bytes through GFSK and a discriminator")
    panel.set_xlabel("Eb/N0 for each payload bit (dB)")
    panel.grid(which="both", alpha=0.3)
panels[0].set_ylabel("share of packets lost")
figure.legend(loc="outside lower center", ncols=len(STYLES))
figure.savefig(HERE / "packets.svg", metadata={"Date": None, "Creator": None})
