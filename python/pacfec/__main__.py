"""The `pacfec` command, in a process that is set up as the compiled program's would be."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # Python's handler only sets a flag, which the command never reads. A signal that the parent
    # ignores has no such handler, and stays ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    # Else a file that the command opens would take a closed stream's number, and get its output.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    return _native.command(["pacfec", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
