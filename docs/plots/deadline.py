"""Draws deadline.svg from the table in firmware.md."""

from pathlib import Path

import matplotlib.pyplot as plt

HERE = Path(__file__).parent
page = (HERE.parent / "firmware.md").read_text()
table = page.split("(plots/deadline.svg)\n\n")[1].split("\n\n")[0]
rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]

plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "deadline"})
# Each curve's labels go on its free side.
for decoder, colour, offset, side in [
    ("Fano", "#0072b2", (5, 4), "left"),
    ("list", "#d55e00", (-5, -8), "right"),
    ("hybrid", "#009e73", (5, 4), "left"),
]:
    own = [row for row in rows if row[0] == decoder]
    points = [(float(row[3]) * 1e6, float(row[2])) for row in own]
    plt.semilogx(*zip(*points, strict=True), "o-", color=colour, label=decoder)
    for row, point in zip(own, points, strict=True):
        plt.annotate(
            row[1],
            point,
            xytext=offset,
            ha=side,
            textcoords="offset points",
            fontsize=7,
            color=colour,
        )
plt.title("link-512-256: the signal needed inside a deadline")
plt.xlabel("worst case on a Cortex-M4, instructions")
plt.ylabel("Eb/N0 for FER 1e-5 (dB)")
plt.margins(x=0.25)
plt.grid(which="both", alpha=0.3)
plt.legend()
plt.savefig(HERE / "deadline.svg", metadata={"Date": None, "Creator": None})
