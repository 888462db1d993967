#!/usr/bin/env python3
"""What a first and a second problem type cost to compile: bench/compile_time.py [COMMIT...]

Builds examples/nash_cournot.cpp at -O2 with $CXX, once as it is and once twice over in one file, against the
headers of each commit and then against those of the checkout. They take turns, and the least time counts.
"""

import itertools
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "examples/nash_cournot.cpp"
ROUNDS = 5


def cost(source: Path, headers: Path) -> tuple[float, float]:
    """Processor seconds, and the peak memory in MB."""
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    command = [os.environ.get("CXX", "g++"), "-std=c++20", "-O2", f"-I{headers}", *eigen]
    command += ["-c", str(source), "-o", os.devnull]
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    if status != 0:
        sys.exit(f"{source} does not compile against {headers}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def doubled_example() -> str:
    """Each copy's operator has a type of its own."""
    includes = [line for line in EXAMPLE.read_text().splitlines() if line.startswith("#include")]
    copies = [f'namespace {name} {{\n#include "{EXAMPLE}"\n}}\n' for name in ("first", "second")]
    return "\n".join(includes + copies)


def headers_of(commit: str, folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit, "include"])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder / "include"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        doubled = Path(scratch, "doubled.cpp")
        doubled.write_text(doubled_example())
        versions = {
            commit: headers_of(commit, Path(scratch, str(k))) for k, commit in enumerate(sys.argv[1:])
        }
        versions["checkout"] = ROOT / "include"
        costs = defaultdict(list)
        for _, name, source in itertools.product(range(ROUNDS), versions, (EXAMPLE, doubled)):
            costs[name, source].append(cost(source, versions[name]))
    print(f"{'headers':12}{'first type':>12}{'second type':>14}{'memory':>10}")
    for name in versions:
        (seconds, memory), (both, _memory) = min(costs[name, EXAMPLE]), min(costs[name, doubled])
        print(f"{name:12}{seconds:10.1f} s{both - seconds:12.1f} s{memory:7.0f} MB")


if __name__ == "__main__":
    main()
