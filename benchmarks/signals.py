"""How soon a run ends after a signal, which is sent so many seconds after the command's start.

python benchmarks/signals.py SIGINT|SIGTERM SECONDS instance=PATH [key=value ...]
"""

import signal
import subprocess
import sys
import time


def main(name: str, seconds: float, settings: list[str]) -> None:
    process = subprocess.Popen([sys.executable, "-m", "crewsched", "solve", *settings])
    time.sleep(seconds)
    sent = time.monotonic()
    process.send_signal(signal.Signals[name])
    code = process.wait()
    print(f"exit code {code}, {time.monotonic() - sent:.1f} s after the {name}")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), sys.argv[3:])
