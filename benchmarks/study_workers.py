"""Two workers against one on the paper's study: the whole command, from an empty history to the report.

Run it on an idle machine with two cores or more. It exits with 1 if the target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 1.6


def timed_study(*options: str) -> tuple[float, bytes]:
    """The seconds that it took, and its runs.csv."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        command = [sys.executable, "-m", "cellfront", "study", "--paper", "--out", str(out), *options]
        began = time.perf_counter()
        ended = subprocess.run(command, env={**os.environ, "CELLFRONT_HOME": folder}, capture_output=True, text=True)
        seconds = time.perf_counter() - began
        if ended.returncode:
            sys.exit(ended.stderr)
        return seconds, (out / "runs.csv").read_bytes()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", default="10", help="runs of each variant on each cell; the target is for 10")
    runs = parser.parse_args().runs
    # Compiling happens once in an installation's life, and is not what is measured.
    timed_study("--runs", "1", "--generations", "2")
    one, two = (timed_study("--runs", runs, "--workers", count) for count in "12")
    ratio, same = one[0] / two[0], one[1] == two[1]
    print(f"one worker   {one[0]:6.1f} s\ntwo workers  {two[0]:6.1f} s")
    print(f"two are {ratio:.2f} times as fast (target {TARGET}): {'met' if ratio >= TARGET else 'MISSED'}")
    print(f"runs.csv is {'identical' if same else 'DIFFERENT'}")
    return 0 if ratio >= TARGET and same else 1


if __name__ == "__main__":
    sys.exit(main())
