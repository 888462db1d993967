"""The solvers of bench/peers/affine. Their times include set-up, but not reading or converting the data."""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import numpy as np
import osqp
import piqp
import scs
from affine_problems import Array, Program
from scipy import sparse

TIME_LIMIT = 5.0
# A peer must not give up on a problem that has a solution, so its tests of infeasibility are off there.
NEVER = 1e-18


@dataclass
class Answer:
    status: str  # solved, infeasible, unbounded, or the solver's word for a failure
    seconds: float
    x: Array


Answers = Iterator[Answer]  # The same solve, for as often as it is asked for.


def run_ours(tool: Path, program: Program, _tolerance: float) -> Answers:
    """With its default tolerance."""
    with tempfile.TemporaryDirectory() as folder:
        is_mps = program.path.suffix == ".gz"
        if not is_mps:
            program.write_folder(folder)
        limits = [f"--time-limit={TIME_LIMIT}", f"--max-iterations={10**9}", "--threads=1"]
        command = [str(tool), str(program.path) if is_mps else folder, "--json", *limits]
        while True:
            result = json.loads(subprocess.run(command, capture_output=True).stdout)
            yield Answer(result["status"], result["seconds"], np.array(result["x"]))


def conic_form(program: Program) -> tuple[sparse.csc_matrix, Array, int]:
    """Ax + s = b, and the number of the first entries of s that are zero. The others are nonnegative."""
    equal = program.lower == program.upper
    above, below = ~equal & np.isfinite(program.upper), ~equal & np.isfinite(program.lower)
    rows = program.A.tocsr()
    b = np.concatenate([program.upper[equal], program.upper[above], -program.lower[below]])
    return sparse.vstack([rows[equal], rows[above], -rows[below]], format="csc"), b, int(equal.sum())


def run_piqp(program: Program, tolerance: float) -> Answers:
    # Where the last rows of A are the identity, PIQP takes them as bounds.
    n, rows = len(program.q), len(program.lower)
    bounds: tuple[Array, ...] = ()
    if rows >= n and (program.A[rows - n :] != sparse.identity(n)).nnz == 0:
        rows -= n
        bounds = program.lower[rows:], program.upper[rows:]
    A, lower, upper = program.A.tocsr()[:rows], program.lower[:rows], program.upper[:rows]
    equal = lower == upper
    other = ~equal & (np.isfinite(lower) | np.isfinite(upper))
    constraints = A[equal].tocsc(), lower[equal], A[other].tocsc(), lower[other], upper[other]
    triangle = sparse.triu(program.P, format="csc")
    words = dict(PIQP_SOLVED="solved", PIQP_PRIMAL_INFEASIBLE="infeasible", PIQP_DUAL_INFEASIBLE="unbounded")
    while True:
        solver: Any = piqp.SparseSolver()
        for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
            setattr(solver.settings, name, tolerance)
        if program.feasible:
            solver.settings.eps_primal_inf = solver.settings.eps_dual_inf = NEVER
        solver.settings.max_iter = 10_000
        start = time.perf_counter()
        solver.setup(triangle, program.q, *constraints, *bounds)
        status = solver.solve().name
        yield Answer(words.get(status, status), time.perf_counter() - start, np.array(solver.result.x))


def run_clarabel(program: Program, tolerance: float) -> Answers:
    A, b, zeros = conic_form(program)
    cones = [clarabel.ZeroConeT(zeros), clarabel.NonnegativeConeT(len(b) - zeros)]
    triangle = sparse.triu(program.P, format="csc")
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit, settings.max_iter = (
        False,
        1,
        TIME_LIMIT,
        10_000,
    )
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    if program.feasible:
        settings.tol_infeas_rel = NEVER
    words = dict(Solved="solved", PrimalInfeasible="infeasible", DualInfeasible="unbounded")
    while True:
        result = clarabel.DefaultSolver(triangle, program.q, A, b, cones, settings).solve()
        yield Answer(words.get(str(result.status), str(result.status)), result.solve_time, np.array(result.x))


def run_osqp(program: Program, tolerance: float) -> Answers:
    settings = dict(eps_abs=tolerance, eps_rel=tolerance, check_dualgap=True, verbose=False)
    settings.update(max_iter=10**9, time_limit=TIME_LIMIT)
    if program.feasible:
        settings.update(eps_prim_inf=NEVER, eps_dual_inf=NEVER)
    triangle = sparse.triu(program.P, format="csc")
    words = {"primal infeasible": "infeasible", "dual infeasible": "unbounded"}
    while True:
        solver = osqp.OSQP()
        solver.setup(triangle, program.q, program.A, program.lower, program.upper, **settings)
        result = solver.solve(raise_error=False)
        yield Answer(words.get(result.info.status, result.info.status), result.info.run_time, result.x)


def run_scs(program: Program, tolerance: float) -> Answers:
    """With QDLDL, which is faster on one thread than its default."""
    A, b, zeros = conic_form(program)
    data = dict(P=sparse.triu(program.P, format="csc"), A=A, b=b, c=program.q)
    settings: dict[str, Any] = dict(
        eps_abs=tolerance, eps_rel=tolerance, linear_solver="qdldl", verbose=False
    )
    settings.update(max_iters=10**9, time_limit_secs=TIME_LIMIT)
    if program.feasible:
        settings.update(eps_infeas=NEVER)
    while True:
        result = scs.SCS(data, dict(z=zeros, l=len(b) - zeros), **settings).solve()
        info = result["info"]
        yield Answer(info["status"], (info["setup_time"] + info["solve_time"]) / 1000, result["x"])
