"""The public problems of bench/peers/affine, with their true answers."""

import csv
import gzip
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import io, sparse

Array = NDArray[np.float64]
SETS = ("maros_meszaros", "netlib", "netlib_infeasible", "control")
ACCURACY, CONTROL_ACCURACY = 1e-4, 1e-5


@dataclass
class Program:
    """Minimise x'Px/2 + q'x + constant with lower <= Ax <= upper."""

    path: Path
    P: sparse.csc_matrix
    q: Array
    constant: float
    A: sparse.csc_matrix
    lower: Array
    upper: Array
    optimum: float | None = None
    solution: Array | None = None

    @property
    def feasible(self) -> bool:
        return self.path.parent.name != "netlib_infeasible"

    def is_right(self, status: str, x: Array) -> bool:
        if not self.feasible or status != "solved":
            return not self.feasible and status == "infeasible"
        Ax = self.A @ x
        violation = np.abs(Ax - np.clip(Ax, self.lower, self.upper)) / (1 + abs(self.A) @ np.abs(x))
        if not violation.max() <= ACCURACY:
            return False
        if self.solution is not None:
            return bool(np.abs(x - self.solution).max() <= CONTROL_ACCURACY * np.abs(self.solution).max())
        assert self.optimum is not None
        # A published optimum below this size is the rounding of a zero.
        size = abs(self.optimum) if abs(self.optimum) > 1e-6 else 1
        return bool(abs(x @ (self.P @ x / 2 + self.q) + self.constant - self.optimum) <= ACCURACY * size)

    def write_folder(self, folder: str) -> None:
        vectors = (vector[:, None] for vector in (self.q, self.lower, self.upper))
        for name, matrix in zip("MAqlu", (self.P, self.A, *vectors), strict=True):
            io.mmwrite(f"{folder}/{name}.mtx", matrix, symmetry="general")


def name_of(path: Path) -> str:
    return path.name.removesuffix(".mat").removesuffix(".mps.gz")


def files_of(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.mat"), *folder.glob("*.mps.gz")])


def read_matlab(path: Path) -> Program:
    data = io.loadmat(path)
    P, A = (sparse.csc_matrix(data[name], dtype=float) for name in "PA")
    q, constant, lower, upper = (data[name].astype(float).ravel() for name in "qrlu")
    solution = data["x"].ravel() if "x" in data else None
    return Program(path, P, q, constant[0], A, lower, upper, solution=solution)


def read_mps(path: Path) -> Program:
    """By HiGHS, so that affine_vi's own reader is judged too."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    with tempfile.NamedTemporaryFile(suffix=".mps") as plain:
        plain.write(gzip.decompress(path.read_bytes()))
        plain.flush()
        highs.readModel(plain.name)
    model = highs.getLp()
    n, entries = model.num_col_, model.a_matrix_
    rows = sparse.csc_matrix((entries.value_, entries.index_, entries.start_), shape=(model.num_row_, n))
    A = sparse.vstack([rows, sparse.identity(n)], format="csc")
    lower, upper = np.r_[model.row_lower_, model.col_lower_], np.r_[model.row_upper_, model.col_upper_]
    return Program(path, sparse.csc_matrix((n, n)), np.array(model.col_cost_), model.offset_, A, lower, upper)


def read_program(path: Path) -> Program:
    program = read_matlab(path) if path.suffix == ".mat" else read_mps(path)
    program.lower[program.lower <= -1e19] = -np.inf
    program.upper[program.upper >= 1e19] = np.inf
    if program.feasible and program.solution is None:
        optima = dict(csv.reader(path.with_name("optima.csv").read_text().splitlines()))
        program.optimum = float(optima[name_of(path)])
    return program
