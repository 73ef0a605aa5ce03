# Sourced by `run` and `wheel`: puts a Python with the tools that they need on the path.
# shellcheck shell=bash
. "$(dirname "${BASH_SOURCE[0]}")/../examples/firmware/toolchain.sh"

/usr/bin/python3 -c 'import ensurepip' 2>/dev/null || need python3-venv /usr/share/doc/python3-venv
[ -x "$CACHE/python/bin/pip" ] || /usr/bin/python3 -m venv "$CACHE/python"
PATH=$CACHE/python/bin:$PATH
python -c 'import matplotlib, maturin, mypy, numpy, pytest, ruff' 2>/dev/null ||
    pip install -q matplotlib~=3.11.0 maturin~=1.16.0 mypy~=2.5.0 numpy~=2.4.0 pytest~=9.2.0 ruff~=0.17.0

# Where cargo builds the module.
MODULE_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$ROOT/target}")/python
