"""Print engagement once per second: python live_engagement.py MODEL SOURCE"""

import sys

import bci

with bci.Monitor(bci.open_source(sys.argv[2]), bci.load_model(sys.argv[1])) as monitor:
    mark = "simulated" if monitor.status.info.simulated else ""
    for window in monitor:
        print("no estimate" if window.engagement is None else f"{window.engagement:.2f}", mark, flush=True)
