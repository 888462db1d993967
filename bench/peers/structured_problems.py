"""The problems of bench/peers/structured, each with its peer and its true error."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
import scs
from numpy.typing import NDArray
from scipy import io, sparse
from sklearn.linear_model import Lasso

Array = NDArray[np.float64]
NONE = np.zeros(0)


@dataclass
class Problem:
    name: str
    kind: str  # With K, u and v, what structured_solve takes.
    K: sparse.coo_matrix
    u: Array
    v: Array
    peer: str
    run_peer: Callable[[float], Array]  # From a tolerance to x. The data are converted before it is timed.
    error: Callable[[Array], float]


def run_clarabel(P: Any, q: Array, A: Any, cones: list[Any], tolerance: float) -> Array:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    return np.array(clarabel.DefaultSolver(P, q, A, np.zeros(A.shape[0]), cones, settings).solve().x)


def run_highs(
    costs: Array, A: Any, rows: tuple[Array, Array], lower: Array, method: str, tolerance: float
) -> Any:
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = A.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = costs, lower, np.full(len(costs), np.inf)
    model.row_lower_, model.row_upper_ = rows
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = A.indptr, A.indices, A.data
    solver = highspy.Highs()
    options = dict(output_flag=False, threads=1, solver=method, ipm_optimality_tolerance=tolerance)
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    solver.run()
    return solver.getSolution()


def contact(name: str, W: Any, q: Array, mu: Array, optimum: float | None) -> Problem:
    """The objective counts at the nearest point of the cones."""
    scales = np.column_stack([mu, np.ones((len(mu), 2))]).ravel()
    P, A = sparse.triu(W, format="csc"), sparse.diags(-scales, format="csc")
    cones = [clarabel.SecondOrderConeT(3)] * len(mu)

    def objective(x: Array) -> float:
        r = x.reshape(-1, 3).copy()
        radius = np.linalg.norm(r[:, 1:], axis=1)
        r[:, 0] = np.where(
            radius <= mu * r[:, 0], r[:, 0], np.maximum(r[:, 0] + mu * radius, 0) / (1 + mu**2)
        )
        r[:, 1:] *= np.minimum(1, mu * r[:, 0] / np.maximum(radius, 1e-300))[:, None]
        return float(r.ravel() @ (W @ r.ravel() / 2 + q))

    def run(tolerance: float) -> Array:
        return run_clarabel(P, q, A, cones, tolerance)

    best = optimum or objective(run(1e-11))
    return Problem(name, "contact", W.tocoo(), q, mu, "Clarabel", run, lambda x: abs(objective(x) / best - 1))


def published_contacts(folder: Path) -> Iterator[Problem]:
    with (folder / "optima.csv").open() as file:
        for row in csv.DictReader(file):
            W, q, mu = (
                sparse.csc_matrix(io.mmread(folder / row["name"] / f"{n}.mtx")) for n in ("W", "q", "mu")
            )
            yield contact(row["name"], W, q.toarray().ravel(), mu.toarray().ravel(), float(row["optimum"]))


def chain(bodies: int) -> Problem:
    """Bodies in a row, with random masses and velocities, that meet at one contact each."""
    random, n = np.random.default_rng(1), 3 * bodies
    H = sparse.eye(n) - sparse.eye(n, k=-3)
    W = H @ sparse.diags(np.repeat(10 ** random.uniform(-1, 1, bodies), 3)) @ H.T
    return contact(f"chain_{bodies}", W.tocsc(), H @ random.normal(size=n), np.full(bodies, 0.5), None)


def game(n: int) -> Problem:
    """The error is what the two players could gain. HiGHS's interior-point method is its faster one here."""
    G = np.random.default_rng(1).uniform(-1, 1, (n, n))
    A = sparse.csc_matrix(np.block([[G.T, -np.ones((n, 1))], [np.ones((1, n)), np.zeros((1, 1))]]))
    rows = np.append(np.full(n, -np.inf), 1), np.append(np.zeros(n), 1)

    def run(tolerance: float) -> Array:
        answer = run_highs(np.eye(n + 1)[n], A, rows, np.append(np.zeros(n), -np.inf), "ipm", tolerance)
        return np.concatenate([answer.col_value[:n], np.abs(answer.row_dual[:n])])

    def error(z: Array) -> float:
        return float((G.T @ z[:n]).max() / z[:n].sum() - (G @ z[n:]).min() / z[n:].sum())

    return Problem("game", "game", sparse.coo_matrix(G), NONE, NONE, "HiGHS", run, error)


def transport(n: int) -> Problem:
    random = np.random.default_rng(1)
    costs, b = random.uniform(size=n * n), np.concatenate(random.dirichlet(np.full(n, 10), 2))
    A = sparse.vstack(
        [sparse.kron(sparse.eye(n), np.ones(n)), sparse.kron(np.ones(n), sparse.eye(n))], format="csc"
    )
    A.eliminate_zeros()

    def run(tolerance: float) -> Array:
        return np.array(run_highs(costs, A, (b, b), np.zeros(n * n), "simplex", tolerance).col_value)

    best = costs @ run(1e-10)

    def error(x: Array) -> float:
        return float(max(abs(costs @ x / best - 1), np.abs(A @ x / b - 1).max(), -x.min()))

    return Problem("transport", "transport", A.tocoo(), costs, b, "HiGHS", run, error)


def denoising(n: int, weight: float = 0.1) -> Problem:
    """Isotropic total variation of a disc and a stripe."""
    row, column = np.indices((n, n)) / n
    image = (np.hypot(row - 0.47, column - 0.55) < 0.23) + 0.5 * (column < 0.16)
    noisy = image.ravel() + 0.1 * np.random.default_rng(1).normal(size=n * n)
    step = sparse.diags([np.append(-np.ones(n - 1), 0), np.ones(n - 1)], [0, 1])
    across, down = sparse.kron(sparse.eye(n), step, "csr"), sparse.kron(step, sparse.eye(n), "csr")
    D = (sparse.kron(across, [[1], [0]], "csr") + sparse.kron(down, [[0], [1]], "csr")).tocoo()
    in_cones = sparse.kron(across, [[0], [1], [0]], "csr") + sparse.kron(down, [[0], [0], [1]], "csr")
    A = -sparse.hstack([in_cones, sparse.kron(sparse.eye(n * n), [[1], [0], [0]], "csr")], format="csc")
    P = sparse.block_diag([sparse.eye(n * n), sparse.csc_matrix((n * n, n * n))], format="csc")
    for matrix in (A, D):
        matrix.eliminate_zeros()
    weights, cones = np.full(n * n, weight), [clarabel.SecondOrderConeT(3)] * (n * n)

    def run(tolerance: float) -> Array:
        return run_clarabel(P, np.concatenate([-noisy, weights]), A, cones, tolerance)[: n * n]

    def objective(x: Array) -> float:
        return float(np.sum((x - noisy) ** 2) / 2 + weight * np.hypot(across @ x, down @ x).sum())

    best = objective(run(1e-11))
    return Problem(
        "denoising", "denoising", D, noisy, weights, "Clarabel", run, lambda x: abs(objective(x) / best - 1)
    )


def lasso(share: float, rows: int = 500, columns: int = 2000) -> Problem:
    """The weight is a share of the least one that gives x = 0. The error is that of x."""
    random = np.random.default_rng(1)
    C = np.asfortranarray(random.normal(size=(rows, columns)))
    d = C[:, :: columns // 50] @ random.normal(size=50) + 0.1 * random.normal(size=rows)
    weight = share * np.abs(C.T @ d).max()

    def run(tolerance: float) -> Array:
        return np.array(
            Lasso(weight / rows, fit_intercept=False, copy_X=False, tol=tolerance).fit(C, d).coef_
        )

    best = run(1e-13)

    def error(x: Array) -> float:
        return float(np.abs(x - best).max() / np.abs(best).max())

    return Problem(
        f"lasso_{share}", "lasso", sparse.coo_matrix(C), d, np.array([weight]), "scikit-learn", run, error
    )


def max_cut(n: int) -> Problem:
    """The semidefinite relaxation: the least ⟨W, X⟩ for X ⪰ 0 with a unit diagonal."""
    W = np.triu(np.random.default_rng(1).uniform(size=(n, n)) < 0.3, 1).astype(float)
    W += W.T
    i, j = np.triu_indices(n)
    off = np.flatnonzero(i != j)
    A = sparse.csc_matrix((np.full(len(off), -np.sqrt(2)), (off, np.arange(len(off)))), (len(i), len(off)))
    data = dict(A=A, b=(i == j).astype(float), c=2 * W[i[off], j[off]])

    def run(tolerance: float) -> Array:
        X = np.eye(n)
        answer = scs.solve(data, dict(s=[n]), eps_abs=tolerance, eps_rel=tolerance, verbose=False)
        X[i[off], j[off]] = X[j[off], i[off]] = answer["x"]
        return X.ravel()

    best = W.ravel() @ run(1e-10)

    def error(x: Array) -> float:
        return float(max(abs(W.ravel() @ x / best - 1), -np.linalg.eigvalsh(x.reshape(n, n))[0]))

    return Problem("max_cut", "max_cut", sparse.coo_matrix(W), NONE, NONE, "SCS", run, error)
