"""Say before a long install that a library has no build for this Python or machine. Old Pythons can run this."""

import platform
import sys

OLDEST, NEWEST = (3, 11), (3, 14)


def problem(python: "tuple[int, ...]", system: str, machine: str, bits: int) -> "str | None":
    if not OLDEST <= python[:2] <= NEWEST:
        return (
            f"Cellfront needs Python {OLDEST[0]}.{OLDEST[1]} to {NEWEST[0]}.{NEWEST[1]}, and this is "
            f"{python[0]}.{python[1]}. Name another, as in: make app PYTHON=python3.13"
        )
    if bits < 64:
        return "Cellfront needs a 64-bit Python, and this one is 32-bit."
    if system == "Darwin" and machine != "arm64":
        return (
            "Cellfront does not run on Intel Macs, for which Numba has no build. On an Apple silicon Mac, "
            "name an arm64 Python, as in: make app PYTHON=python3.13"
        )
    return None


if __name__ == "__main__":
    sys.exit(problem(sys.version_info[:2], platform.system(), platform.machine(), sys.maxsize.bit_length() + 1))
