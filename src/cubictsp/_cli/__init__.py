"""The command line. `main` sets up the process before it imports anything large."""

import atexit
import gc
import io
import os
import signal
import sys


def main() -> None:
    # No command multiplies large matrices, and a pool of BLAS threads slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and large tours make many objects and no garbage, so looking for it is time lost.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for labels that its encoding lacks
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    from cubictsp._cli.group import cli

    cli(prog_name="cubictsp")
