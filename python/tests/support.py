"""What the tests share."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[2]
TOOL = os.environ.get("PACFEC", ROOT / "target/debug/pacfec")
