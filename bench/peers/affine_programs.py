"""Times affine_vi beside OSQP, SCS and PIQP on the Maros-Meszaros programs. bench/peers/affine starts it.

Every answer faces the same three-part test, computed here. Times include set-up, but not reading or
converting the data. A peer whose claim fails the test runs again at a tenth of its tolerance, and only its
last run counts.
"""

import argparse
import json
import math
import multiprocessing
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import osqp
import piqp
import scs
from numpy.typing import NDArray
from scipy import io, sparse

Array = NDArray[np.float64]
ACCURACY, TIME_LIMIT, SHIFT = 1e-6, 5.0, 0.01
PEER_TOLERANCES = (1e-6, 1e-7, 1e-8, 1e-9, 1e-10)
# Every problem has a solution, so no peer should give up on one as infeasible.
NEVER = 1e-18


class Program:
    """Minimise x'Px/2 + q'x subject to lower <= Ax <= upper."""

    def __init__(self, path: Path) -> None:
        data = io.loadmat(path)
        self.P, self.A = (sparse.csc_matrix(data[name], dtype=float) for name in "PA")
        self.q, lower, upper = (data[name].astype(float).ravel() for name in "qlu")
        self.lower = np.where(lower <= -1e19, -np.inf, lower)
        self.upper = np.where(upper >= 1e19, np.inf, upper)
        self.triangle = sparse.triu(self.P, format="csc")

    def error(self, x: Array, multipliers: Array) -> float:
        """The three-part test, once multipliers that push against an infinite bound are set to zero."""
        bounds = np.where(multipliers > 0, self.lower, self.upper)
        held = np.isfinite(bounds)
        Ax, Px, force = self.A @ x, self.P @ x, self.A.T @ np.where(held, multipliers, 0)
        quadratic, linear, support = x @ Px, x @ self.q, multipliers[held] @ bounds[held]

        def relative(error: Any, *terms: Any) -> Any:
            return np.abs(error).max() / (1 + max(np.abs(term).max() for term in terms))

        feasibility = relative(Ax - np.clip(Ax, self.lower, self.upper), Ax)
        stationarity = relative(Px + self.q - force, Px, self.q, force)
        gap = relative(quadratic + linear - support, quadratic, linear, support)
        return float(np.max([feasibility, stationarity, gap]))


@dataclass
class Answer:
    claimed: bool
    seconds: float
    x: Array
    multipliers: Array


@dataclass
class Outcome:
    seconds: float | None = None  # None for a failure.
    false_claim: bool = False  # At the tolerance 1e-6.


Method = Callable[[Program, float], Answer]


def run_ours(tool: Path, flags: list[str], program: Program, tolerance: float) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        vectors = (vector[:, None] for vector in (program.q, program.lower, program.upper))
        for name, matrix in zip("MAqlu", (program.P, program.A, *vectors), strict=True):
            io.mmwrite(f"{folder}/{name}.mtx", matrix, symmetry="general")
        limits = [f"--tolerance={tolerance}", f"--time-limit={TIME_LIMIT}", f"--max-iterations={10**9}"]
        command = [str(tool), folder, "--json", "--threads=1", *limits, *flags]
        result = json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)
    x, multipliers = np.array(result["x"]), np.array(result["lambda"])
    return Answer(result["status"] == "solved", result["seconds"], x, multipliers)


def run_osqp(program: Program, tolerance: float) -> Answer:
    settings = dict(eps_abs=tolerance, eps_rel=tolerance, eps_prim_inf=NEVER, eps_dual_inf=NEVER)
    settings.update(check_dualgap=True, max_iter=10**9, time_limit=TIME_LIMIT, verbose=False)
    solver = osqp.OSQP()
    solver.setup(program.triangle, program.q, program.A, program.lower, program.upper, **settings)
    result = solver.solve(raise_error=False)
    return Answer(result.info.status == "solved", result.info.run_time, result.x, -result.y)


def run_scs(linear_solver: str, program: Program, tolerance: float) -> Answer:
    equal = program.lower == program.upper
    groups = equal, ~equal & np.isfinite(program.upper), ~equal & np.isfinite(program.lower)
    identity = sparse.identity(len(equal), format="csr")
    pick = sparse.vstack([identity[groups[0]], identity[groups[1]], -identity[groups[2]]])
    b = np.concatenate([program.upper[groups[0]], program.upper[groups[1]], -program.lower[groups[2]]])
    data = dict(P=program.triangle, A=(pick @ program.A).tocsc(), b=b, c=program.q)
    cones = dict(z=int(equal.sum()), l=len(b) - int(equal.sum()))
    settings: dict[str, Any] = dict(eps_abs=tolerance, eps_rel=tolerance, eps_infeas=NEVER)
    settings.update(max_iters=10**9, time_limit_secs=TIME_LIMIT, verbose=False, linear_solver=linear_solver)
    result = scs.SCS(data, cones, **settings).solve()
    seconds = (result["info"]["setup_time"] + result["info"]["solve_time"]) / 1000
    return Answer(result["info"]["status"] == "solved", seconds, result["x"], -(pick.T @ result["y"]))


def run_piqp(program: Program, tolerance: float) -> Answer:
    # The last rows of A are the identity, and PIQP takes those as bounds.
    rows = len(program.lower) - len(program.q)
    A, lower, upper = program.A.tocsr()[:rows], program.lower[:rows], program.upper[:rows]
    equal = lower == upper
    other = ~equal & (np.isfinite(lower) | np.isfinite(upper))
    constraints = A[equal].tocsc(), lower[equal], A[other].tocsc(), lower[other], upper[other]
    solver: Any = piqp.SparseSolver()
    for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
        setattr(solver.settings, name, tolerance)
    solver.settings.eps_primal_inf = solver.settings.eps_dual_inf = NEVER
    solver.settings.max_iter = 10_000
    start = time.perf_counter()
    solver.setup(program.triangle, program.q, *constraints, program.lower[rows:], program.upper[rows:])
    claimed = solver.solve() == piqp.PIQP_SOLVED
    seconds, result = time.perf_counter() - start, solver.result
    multipliers = np.concatenate([np.zeros(rows), result.z_bl - result.z_bu])
    multipliers[:rows][equal], multipliers[:rows][other] = -result.y, result.z_l - result.z_u
    return Answer(claimed, seconds, result.x, multipliers)


def answer_in_time(method: Method, program: Program, tolerance: float) -> Answer | None:
    """Runs in a child process, because PIQP has no time limit. A short run is the best of three."""

    def work(pipe: Connection) -> None:
        answers = [method(program, tolerance)]
        if answers[0].seconds < 0.2:
            answers += [method(program, tolerance) for _ in range(2)]
        pipe.send(min(answers, key=lambda answer: answer.seconds))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
    child.start()
    sender.close()
    answer: Answer | None = receiver.recv() if receiver.poll(TIME_LIMIT + 3) else None
    child.kill()
    child.join()
    return answer if answer and answer.claimed and answer.seconds <= TIME_LIMIT else None


def judge(method: Method, program: Program, tolerances: tuple[float, ...]) -> Outcome:
    outcome = Outcome()
    for tolerance in tolerances:
        answer = answer_in_time(method, program, tolerance)
        if not answer:
            break
        if program.error(answer.x, answer.multipliers) <= ACCURACY:
            outcome.seconds = answer.seconds
            break
        outcome.false_claim = True
    return outcome


def print_summary(table: dict[str, dict[str, Any]]) -> None:
    print(f"\n{'':10}{'solved':>10}{'false claims':>14}{'mean, ms':>10}{'fastest':>9}  unsolved")
    for solver in next(iter(table.values())):
        outcomes = {name: row[solver] for name, row in table.items()}
        unsolved = [name for name, outcome in outcomes.items() if outcome["seconds"] is None]
        logs = [math.log((outcome["seconds"] or TIME_LIMIT) + SHIFT) for outcome in outcomes.values()]
        mean = math.exp(sum(logs) / len(logs)) - SHIFT
        false_claims = sum(outcome["false_claim"] for outcome in outcomes.values())
        fastest = sum(
            row[solver]["seconds"] == min(outcome["seconds"] or TIME_LIMIT for outcome in row.values())
            for row in table.values()
        )
        solved = f"{len(table) - len(unsolved)} of {len(table)}"
        print(f"{solver:10}{solved:>10}{false_claims:14}{1000 * mean:10.1f}{fastest:9} ", *unsolved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help="names such as QAFIRO; by default all")
    parser.add_argument("--tool", type=Path, default=Path(__file__).parents[2] / "build/examples/affine_vi")
    parser.add_argument("--results", type=Path, help="a JSON file that keeps outcomes, so a run can resume")
    arguments = parser.parse_args()
    files = sorted(Path(os.environ.get("SPLITVI_DATA", ""), "maros_meszaros").glob("*.mat"))
    files = [file for file in files if not arguments.problems or file.stem in arguments.problems]
    if not files:
        parser.error("found no problems in $SPLITVI_DATA/maros_meszaros")
    if not arguments.tool.exists():
        parser.error(f"{arguments.tool} is not built")

    methods: dict[str, tuple[Method, tuple[float, ...]]] = {
        "splitvi": (partial(run_ours, arguments.tool, []), (ACCURACY,)),
        "shared": (partial(run_ours, arguments.tool, ["--shared-penalty"]), (ACCURACY,)),
        "OSQP": (run_osqp, PEER_TOLERANCES),
        "SCS": (partial(run_scs, "auto"), PEER_TOLERANCES),
        "SCS-QDLDL": (partial(run_scs, "qdldl"), PEER_TOLERANCES),
        "PIQP": (run_piqp, PEER_TOLERANCES),
    }
    kept = arguments.results
    table = json.loads(kept.read_text()) if kept and kept.exists() else {}
    print(f"{'ms':10}", *(f"{solver:>9}" for solver in methods))
    for file in files:
        if file.stem not in table:
            program = Program(file)
            table[file.stem] = {
                solver: asdict(judge(method, program, tolerances))
                for solver, (method, tolerances) in methods.items()
            }
            if kept:
                kept.write_text(json.dumps(table))
        times = (outcome["seconds"] for outcome in table[file.stem].values())
        print(f"{file.stem:10}", *(f"{1000 * t:9.2f}" if t else f"{'-':>9}" for t in times), flush=True)
    print_summary({file.stem: table[file.stem] for file in files})


if __name__ == "__main__":
    main()
