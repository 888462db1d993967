"""Times affine_vi beside PIQP, Clarabel, OSQP and SCS on public programs. bench/peers/affine starts it.

Every answer is judged by the true optimum. A peer whose claim is wrong runs again at a tighter tolerance, and
only its last run is timed.
"""

import argparse
import json
import math
import multiprocessing
import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import affine_solvers as solvers
from affine_problems import SETS, Program, files_of, name_of, read_program
from affine_solvers import TIME_LIMIT, Answer, Answers

BUILD = Path(__file__).parents[2] / "build"
PEERS = dict(PIQP=solvers.run_piqp, Clarabel=solvers.run_clarabel, OSQP=solvers.run_osqp, SCS=solvers.run_scs)
PEER_TOLERANCES = (1e-7, 1e-9, 1e-11)
CLAIMS = ("solved", "infeasible", "unbounded")

Method = Callable[[Program, float], Answers]
# For each problem and solver: "seconds", or None for a failure, and whether the first claim was "wrong".
Table = dict[str, dict[str, dict[str, Any]]]


def answer_in_time(method: Method, program: Program, tolerance: float) -> Answer | None:
    """Runs in a child process, because PIQP has no time limit. A short run is the best of several."""

    def work(pipe: Connection) -> None:
        runs = method(program, tolerance)
        answers = [next(runs)]
        repeats = 9 if answers[0].seconds < 0.002 else 2 if answers[0].seconds < 0.2 else 0
        answers += [next(runs) for _ in range(repeats)]
        del runs
        pipe.send(min(answers, key=lambda answer: answer.seconds))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
    child.start()
    sender.close()
    answer: Answer | None = receiver.recv() if receiver.poll(TIME_LIMIT + 1.5) else None
    child.kill()
    child.join()
    return answer if answer and answer.status in CLAIMS and answer.seconds <= TIME_LIMIT else None


def judge(method: Method, program: Program, tolerances: tuple[float, ...]) -> dict[str, Any]:
    wrong = False
    for tolerance in tolerances:
        answer = answer_in_time(method, program, tolerance)
        if not answer:
            break
        if program.is_right(answer.status, answer.x):
            return dict(seconds=answer.seconds, wrong=wrong)
        wrong = True
    return dict(seconds=None, wrong=wrong)


def print_summary(table: Table, names: list[str], shift: float) -> None:
    print(f"\n{'':10}{'right':>10}{'wrong claims':>14}{'mean, ms':>10}{'fastest':>9}  not right")
    for solver in names:
        times = {problem: row[solver]["seconds"] for problem, row in table.items()}
        failed = [problem for problem, seconds in times.items() if seconds is None]
        mean = (
            statistics.geometric_mean((seconds or TIME_LIMIT) + shift for seconds in times.values()) - shift
        )
        wrong = sum(row[solver]["wrong"] for row in table.values())
        fastest = sum(
            row[solver]["seconds"] == min(row[name]["seconds"] or math.inf for name in names)
            for row in table.values()
        )
        right = f"{len(table) - len(failed)} of {len(table)}"
        print(f"{solver:10}{right:>10}{wrong:14}{1000 * mean:10.3f}{fastest:9} ", *failed)


def print_second_solves(timer: Path, files: list[Path]) -> None:
    cold, shares = [], []
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            read_program(file).write_folder(folder)
            first, second = map(float, subprocess.check_output([timer, folder]).split())
        cold.append(first)
        shares.append(second / first)
    print(f"\nsplitvi in a running process: {1000 * statistics.geometric_mean(cold):.3f} ms")
    share = statistics.geometric_mean(shares)
    print(f"After a 1% change of q: {share:.2f} of that, and {max(shares):.2f} at most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help="names such as QAFIRO; by default all")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--tool", type=Path, default=BUILD / "examples/affine_vi")
    parser.add_argument("--results", type=Path, help="a JSON file that keeps outcomes, so a run can resume")
    arguments = parser.parse_args()
    data = Path(os.environ.get("SPLITVI_DATA", ""))
    wanted = arguments.problems
    files = {
        name: [file for file in files_of(data / name) if not wanted or name_of(file) in wanted]
        for name in arguments.sets
    }
    if not any(files.values()):
        parser.error(f"found no problems in $SPLITVI_DATA/{{{','.join(arguments.sets)}}}")
    if not arguments.tool.exists():
        parser.error(f"{arguments.tool} is not built")

    methods: dict[str, Method] = dict(splitvi=partial(solvers.run_ours, arguments.tool))
    methods |= {name: PEERS[name] for name in arguments.peers}
    kept = arguments.results
    table: Table = json.loads(kept.read_text()) if kept and kept.exists() else {}
    for title, paths in filter(lambda item: item[1], files.items()):
        print(f"\n{title}\n{'ms':12}", *(f"{solver:>9}" for solver in methods))
        for path in paths:
            row, program = table.setdefault(name_of(path), {}), read_program(path)
            for solver, method in methods.items():
                if solver not in row:
                    row[solver] = judge(method, program, PEER_TOLERANCES[: None if solver in PEERS else 1])
            if kept:
                kept.write_text(json.dumps(table))
            times = (row[solver]["seconds"] for solver in methods)
            print(
                f"{name_of(path):12}", *(f"{1000 * t:9.2f}" if t else f"{'-':>9}" for t in times), flush=True
            )
        rows = {name_of(path): table[name_of(path)] for path in paths}
        print_summary(rows, list(methods), shift=0 if title == "control" else 0.01)
        if title == "control" and (BUILD / "bench/affine_again").exists():
            print_second_solves(BUILD / "bench/affine_again", paths)


if __name__ == "__main__":
    main()
