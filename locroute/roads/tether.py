"""Run a program for no longer than the process that asked for it lives.

This is a script: `tether.py INSIDE SCRATCH PROGRAM ARGUMENT…`. The program runs in the folder
INSIDE, if one is named. The script's standard input is a pipe from that process, which the system
closes however the process ends, even by SIGKILL. The program is then killed, and the folder
SCRATCH, if one is named, is removed with its half-written files.
"""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG = 1


def _die_with_the_tether() -> None:
    """In case this script is killed too, as by ending every Python. Only Linux offers that."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def main(inside: str, scratch: str, *command: str) -> int:
    try:
        program = subprocess.Popen(
            command,
            cwd=inside or None,
            stdin=subprocess.DEVNULL,
            preexec_fn=_die_with_the_tether if sys.platform == "linux" else None,
        )
    except OSError as error:
        print(f"[error] {error}")
        return 1
    let_go = threading.Event()

    def kill_when_let_go() -> None:
        os.read(0, 1)
        let_go.set()
        program.kill()

    threading.Thread(target=kill_when_let_go, daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: program.kill())
    status = program.wait()
    if scratch and let_go.is_set():
        shutil.rmtree(scratch, ignore_errors=True)
    return status if status >= 0 else 128 - status  # As a shell tells of a signal.


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
