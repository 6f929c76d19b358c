"""Sends itself Ctrl-C during a long planning, and prints the megabytes that the planning had taken."""

import os
import re
import signal
import sys
import threading
from pathlib import Path

import bfsht


def peak_megabytes() -> int:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) // 1000


grid, before = bfsht.Grid.gauss(4096, 16), peak_megabytes()
# A background job inherits a SIGINT that is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    bfsht.Plan(grid, 4095, method="butterfly", threads=int(sys.argv[1]))
except KeyboardInterrupt:
    print(peak_megabytes() - before)
