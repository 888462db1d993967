"""Each solver gets the loosest of its tolerances that reaches a true error of 1e-6. Times include set-up."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import structured_problems as problems
from structured_problems import Problem

ACCURACY = 1e-6
DEFAULT_TOLERANCE = 1e-8
TOLERANCES = [10.0**-digits for digits in range(4, 12)]


@dataclass
class Run:
    seconds: float
    error: float
    memory: float = 0  # In MiB.


def run_ours(program: str, problem: Problem, tolerance: float) -> Run:
    K = problem.K
    triplets = np.vstack([[*K.shape, 0], np.column_stack([K.row, K.col, K.data])])
    with tempfile.TemporaryDirectory() as folder:
        for name, values in dict(K=triplets, u=problem.u, v=problem.v).items():
            values.astype(float).tofile(Path(folder, name))
        output = subprocess.check_output([program, problem.kind, str(tolerance), folder], text=True)
        status, seconds, memory = output.split()
        error = problem.error(np.fromfile(Path(folder, "x"))) if status == "solved" else np.inf
    return Run(float(seconds), error, float(memory) / 1024)


def run_peer(problem: Problem, tolerance: float) -> Run:
    times: list[float] = []
    while sum(times) < 0.2:
        start = time.perf_counter()
        x = problem.run_peer(tolerance)
        times.append(time.perf_counter() - start)
    return Run(min(times), problem.error(x))


def accurate(run: Callable[[float], Run]) -> Run:
    return next((found for found in map(run, TOLERANCES) if found.error <= ACCURACY), Run(np.inf, np.inf))


def compare(program: str, problem: Problem) -> float:
    ours = accurate(lambda tolerance: run_ours(program, problem, tolerance))
    peer = accurate(lambda tolerance: run_peer(problem, tolerance))
    default = run_ours(program, problem, DEFAULT_TOLERANCE)
    print(
        f"{problem.name:14}{problem.peer:13}{1e3 * peer.seconds:9.1f}{1e3 * ours.seconds:9.1f}"
        f"{ours.seconds / peer.seconds:7.2f}"
        f"{1e3 * default.seconds:12.1f}{default.error:9.0e}{default.memory:6.0f}",
        flush=True,
    )
    return ours.seconds / peer.seconds


def generated(wanted: Callable[[str], bool]) -> Iterator[Problem]:
    makers: dict[str, Callable[[], list[Problem]]] = {
        "game": lambda: [problems.game(500)],
        "transport": lambda: [problems.transport(50)],
        "denoising": lambda: [problems.denoising(128)],
        "lasso": lambda: [problems.lasso(0.1), problems.lasso(0.01)],
        "max_cut": lambda: [problems.max_cut(50)],
        "chain": lambda: [problems.chain(2000), problems.chain(20_000)],
    }
    for name, make in makers.items():
        if wanted(name):
            yield from make()


def main(program: str, *names: str) -> None:
    def wanted(name: str) -> bool:
        return not names or name in names

    print(
        f"{'problem':14}{'peer':13}{'its ms':>9}{'our ms':>9}{'ratio':>7}"
        f"{'default: ms':>12}{'error':>9}{'MiB':>6}"
    )
    if wanted("contact") and "SPLITVI_DATA" in os.environ:
        folder = Path(os.environ["SPLITVI_DATA"], "contact")
        ratios = [compare(program, problem) for problem in problems.published_contacts(folder)]
        print(f"Contact problems, geometric mean of the ratios: {np.exp(np.mean(np.log(ratios))):.2f}")
    for problem in generated(wanted):
        compare(program, problem)


if __name__ == "__main__":
    main(*sys.argv[1:])
