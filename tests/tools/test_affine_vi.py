"""The affine_vi tool, on problems whose answers are known by hand."""

import csv
import gzip
import json
import math
import unittest

from harness import ToolTest, run, run_json

INF = math.inf


def array(rows):
    values = "".join(f"{value}\n" for column in zip(*rows, strict=True) for value in column)
    return f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows[0])}\n{values}"


def column(*values):
    return array([[value] for value in values])


def coordinate(kind, *lines):
    return "\n".join([f"%%MatrixMarket matrix coordinate {kind}", *lines, ""])


class AffineTest(ToolTest):
    def problem(self, **files):
        for name, text in files.items():
            self.write(f"{name}.mtx", text)
        return self.folder

    def half_plane(self, **changes):
        """The point with x0 + x1 <= 1 that is nearest to (2, 1). It is (1, 0)."""
        files = dict(M=array([[1, 0], [0, 1]]), q=column(-2, -1), A=array([[1, 1]]))
        return self.problem(**files | dict(l=column(-INF), u=column(1)) | changes)

    def assert_near(self, found, expected, delta=1e-4):
        for a, b in zip(found, expected, strict=True):
            self.assertAlmostEqual(a, b, delta=delta)


class Answers(AffineTest):
    def test_the_built_in_problem(self):
        result = run_json("affine_vi")
        self.assertEqual(result["status"], "solved")
        self.assert_near(result["x"], [4, 3, 0])
        self.assert_near(result["lambda"], [-2, 0, 0, 1])
        self.assertLess(result["residual"], 1e-4)
        self.assertLess(result["error_estimate"], 1e-6)
        self.assertNotIn("objective", result)
        self.assertGreater(result["seconds"], 0)
        self.assertRegex(run("affine_vi").stdout, r"3 variables, 4 rows\nstatus +solved\n")

    def test_every_spelling_of_no_bound(self):
        for bound in ("-inf", "-Inf", "-Infinity", "-1e19", "-1E+20"):
            result = run_json("affine_vi", self.half_plane(l=column(bound)))
            self.assert_near(result["x"] + result["lambda"], [1, 0, -1])

    def test_sparse_vectors_and_row_vectors(self):
        folder = self.half_plane(
            M=coordinate("pattern symmetric", "2 2 2", "1 1", "2 2"),
            q=array([[-2, -1]]),
            u=coordinate("integer general", "1 1 0"),
        )
        self.assert_near(run_json("affine_vi", folder)["x"], [0.5, -0.5])

    def test_m_and_q_alone_are_a_complementarity_problem(self):
        folder = self.problem(M=coordinate("real skew-symmetric", "2 2 1", "2 1 -1"), q=column(-2, 3))
        self.assert_near(run_json("affine_vi", folder)["x"], [3, 2])

    def test_an_infeasible_problem_has_a_certificate(self):
        folder = self.half_plane(A=array([[1, 1], [2, 2]]), l=column(-INF, 3), u=column(1, INF))
        result = run_json("affine_vi", folder, code=1)
        self.assertEqual(result["status"], "infeasible")
        first, second = result["certificate"]
        self.assertGreater(second, 0)
        self.assertAlmostEqual(first, -2 * second)

    def test_an_unbounded_problem_has_a_ray(self):
        result = run_json("affine_vi", self.problem(M=array([[1, 0], [0, 0]]), q=column(1, -1)), code=1)
        self.assertEqual(result["status"], "unbounded")
        self.assertEqual(result["ray"][0], 0)
        self.assertGreater(result["ray"][1], 0)


class Programs(AffineTest):
    # Maximise 7 + 4a + 6b - a² - b² with a + b <= 3. The free maximum (2, 3) moves to (1, 2).
    TEXT = (
        "NAME two\nOBJSENSE MAX\nROWS\n N gain\n L sum\nCOLUMNS\n a gain 4 sum 1\n b,c gain 6 sum 1\n"
        "RHS\n rhs sum 3 gain -7\nQUADOBJ\n a a -2\n b,c b,c -2\nENDATA\n"
    )

    def test_plain_gzipped_and_piped(self):
        for source in (
            self.write("p.qps", self.TEXT),
            self.write("p.gz", gzip.compress(self.TEXT.encode())),
            "-",
        ):
            result = run_json("affine_vi", source, stdin=self.TEXT)
            self.assert_near(
                [*result["x"], result["objective"], *result["lambda"]], [1, 2, 18, -2, 0, 0], 1e-9
            )
            self.assertEqual(result["names"], ["a", "b,c"])
        self.assertRegex(run("affine_vi", "-", stdin=self.TEXT).stdout, r"\nobjective +18\n")

    def test_output_with_names(self):
        path = self.folder / "x.csv"
        x = run_json("affine_vi", "-", "--output", path, stdin=self.TEXT)["x"]
        rows = csv.DictReader(path.read_text().splitlines())
        self.assertEqual([(row["name"], float(row["value"])) for row in rows], [("a", x[0]), ("b,c", x[1])])

    def test_no_solution_has_no_objective(self):
        result = run_json("affine_vi", "-", stdin=self.TEXT.replace("sum 3", "sum -3"), code=1)
        self.assertEqual((result["status"], result["objective"]), ("infeasible", None))

    def test_mistakes(self):
        integer = self.write("p.mps", self.TEXT.replace("QUADOBJ", "BOUNDS\n BV bound a\nQUADOBJ"))
        self.assert_refused(run("affine_vi", integer), "p.mps", "line 12", "'a' is an integer")
        self.assert_refused(run("affine_vi", "-", stdin=self.TEXT.replace("MAX", "MIN")), "not convex")
        self.assert_refused(run("affine_vi", self.write("M.mtx", column(1))), "M.mtx", "folder")

    def test_public_programs_reach_their_optima(self):
        for folder, names, path in [
            ("netlib", ["forplan", "boeing1", "e226", "capri"], "netlib/{}.mps.gz"),
            ("maros_meszaros", ["DUAL1", "HS21", "QAFIRO", "QGFRDXPN"], "qps/{}.qps"),
        ]:
            optima = dict(csv.reader(self.data(f"{folder}/optima.csv").read_text().splitlines()))
            for name in names:
                with self.subTest(name):
                    found = run_json("affine_vi", self.data(path.format(name)))["objective"]
                    self.assertAlmostEqual(found / float(optima[name]), 1, delta=1e-6)


class Folders(AffineTest):
    """The point of a box or a half-plane that is nearest to (5, 5)."""

    EYE, Q = array([[1, 0], [0, 1]]), column(-5, -5)

    def run_on(self, files, *flags):
        for old in self.folder.iterdir():
            old.unlink()
        for name, text in files.items():
            self.write(name, gzip.compress(text.encode()) if name.endswith(".gz") else text)
        return run("affine_vi", self.folder, "--json", *flags)

    def test_other_spellings_are_read(self):
        base, row = {"M.mtx": self.EYE, "q.mtx": self.Q}, array([[1, 1]])
        low, high = column(0, 0), column(1, 2)
        for files, x in [
            (base | {"a.MTX": self.EYE, "L.mtx": low, "U.mtx": high}, [1, 2]),
            (base | {"A.mtx.gz": self.EYE, "l.mtx.gz": low, "u.txt": high}, [1, 2]),
            (base | {"lb.mtx": low, "ub.mtx": high}, [1, 2]),
            (base | {"lb.mtx": column(6, -INF)}, [6, 5]),
            (base | {"A.mtx": row, "lb.mtx": column(0), "ub.mtx": column(2)}, [1, 1]),
            (base | {"A.mtx": row, "l.mtx": column(0), "u.mtx": column(2), "lb.mtx": column(3, -9)}, [3, -1]),
            ({"P.mtx": array([[4, 1], [0, 4]]), "q.mtx": self.Q, "lb.mtx": low}, [1, 1]),
            (base | {"M.mtx": self.EYE[1:]}, [5, 5]),
            (base | {"q.mtx": "%%MatrixMarket vector array real general\n2\n-3\n-4\n"}, [3, 4]),
            (base | {"q.mtx": "%%MatrixMarket vector coordinate real general\n2 1\n2 -4\n"}, [0, 4]),
        ]:
            with self.subTest(list(files)):
                self.assert_near(json.loads(self.run_on(files).stdout)["x"], x)

    def test_no_matrix_file_is_ignored(self):
        base = {"M.mtx": self.EYE, "q.mtx": self.Q}
        for name, text in [("G.mtx", self.EYE), ("bounds", self.Q), ("ub.csv", "1,1"), ("A.mtx.xz", "")]:
            with self.subTest(name):
                self.assert_refused(self.run_on(base | {name: text}), name, "--skip-unknown")
                done = self.run_on(base | {name: text}, "--skip-unknown")
                self.assertIn(f"{name} is not used", done.stderr)
                self.assert_near(json.loads(done.stdout)["x"], [5, 5])
        done = self.run_on(base | {"x.mtx": self.Q, "notes.txt": ""})
        self.assertEqual((done.returncode, done.stderr.count("not used")), (0, 1))

    def test_doubts_are_refused(self):
        base = {"M.mtx": self.EYE, "q.mtx": self.Q}
        self.assert_refused(self.run_on(base | {"P.mtx": self.EYE}), "M.mtx", "P.mtx")
        self.assert_refused(self.run_on({"P.mtx": self.EYE, "q.mtx": self.Q}), "free or nonnegative")
        self.assert_refused(self.run_on(base | {"ub.mtx": self.Q}), "lb.mtx", "missing")
        square = base | {"A.mtx": self.EYE, "lb.mtx": self.Q, "ub.mtx": self.Q}
        self.assert_refused(self.run_on(square), "lb.mtx", "x or Ax")
        self.assert_refused(self.run_on(base, "--output", self.folder / "x.npy"), "x.npy", ".mtx")


class Flags(AffineTest):
    def test_help(self):
        self.assertIn("affine_vi my_problem", run("affine_vi", "--help").stdout)

    def test_tolerance(self):
        self.assert_near(run_json("affine_vi", "--tolerance", 1e-13)["x"], [4, 3, 0], 1e-11)

    def test_limits(self):
        result = run_json("affine_vi", "--max-iterations", 2, code=1)
        self.assertEqual((result["status"], result["iterations"]), ("iteration_limit", 2))
        self.assertEqual(run_json("affine_vi", "--time-limit", 1e-9, code=1)["status"], "time_limit")

    def test_threads_and_verbose_leave_the_answer(self):
        self.assertEqual(run_json("affine_vi", "--threads", 2, "--verbose")["x"], run_json("affine_vi")["x"])
        self.assertIn("residual", run("affine_vi", "--verbose").stderr)

    def test_settings_change_the_path_to_the_answer(self):
        splitting = "--method", "splitting", "--no-polish"
        usual = run_json("affine_vi", *splitting)["x"]
        for flags in (["--shared-penalty"], ["--acceleration", 0]):
            x = run_json("affine_vi", *splitting, *flags)["x"]
            self.assertNotEqual(x, usual)
            self.assert_near(x, usual)

    def test_method(self):
        self.assertGreater(run_json("affine_vi", "--method", "barrier")["barrier_steps"], 0)
        self.assertEqual(run_json("affine_vi", "--method", "splitting")["barrier_steps"], 0)

    def test_no_polish(self):
        # A convex fit to a concave arch is slow without polishing.
        n = 400
        rows = [f"{i} {i + k} {entry}" for i in range(1, n - 1) for k, entry in enumerate((1, -2, 1))]
        folder = self.problem(
            M=coordinate("pattern general", f"{n} {n} {n}", *(f"{i} {i}" for i in range(1, n + 1))),
            q=column(*(-math.sin(3 * i / n) for i in range(n))),
            A=coordinate("integer general", f"{n - 2} {n} {len(rows)}", *rows),
            l=column(*[0] * (n - 2)),
            u=column(*[INF] * (n - 2)),
        )
        polished = run_json("affine_vi", folder, "--tolerance", 1e-9, "--method", "splitting")
        self.assertGreater(polished["polishing_steps"], 0)
        flags = "--method", "splitting", "--max-iterations", polished["iterations"], "--no-polish"
        self.assertEqual(run_json("affine_vi", folder, *flags, code=1)["polishing_steps"], 0)

    def test_one_triangle_is_never_read_silently(self):
        folder = self.problem(M=array([[4, 2], [0, 4]]), q=column(-1, -1))
        self.assertIn("--triangle mirror", run("affine_vi", folder).stderr)
        self.assertEqual(run("affine_vi", folder, "--triangle", "as-given").stderr, "")
        self.assert_near(run_json("affine_vi", folder)["x"], [1 / 8, 1 / 4])
        mirrored = run_json("affine_vi", folder, "--triangle", "mirror")
        self.assert_near([*mirrored["x"], mirrored["objective"]], [1 / 6, 1 / 6, -1 / 6])

    def test_output_holds_the_same_numbers(self):
        path = self.folder / "x.mtx"
        x = run_json("affine_vi", "--output", path)["x"]
        self.assertEqual([float(line) for line in path.read_text().splitlines()[2:]], x)
        self.assertEqual(run("affine_vi", "--output", "-").stdout, path.read_text())
        self.assert_refused(run("affine_vi", self.half_plane(), "--output", self.folder / "q.mtx"), "q.mtx")


class Mistakes(AffineTest):
    def test_faults_name_their_file(self):
        for changes, *words in [
            (dict(M=array([[1, 0]])), "M.mtx", "square"),
            (dict(M=array([[1, 2], [2, 1]])), "not monotone"),
            (dict(M=coordinate("real general", "2 2 99999999999", "1 1 1")), "M.mtx", "line 2", "claims"),
            (dict(q=column(1, 2, 3)), "q.mtx", "size 2"),
            (dict(q=column(1, "nan")), "q.mtx", "line 4"),
            (dict(q=""), "q.mtx", "empty"),
            (dict(A=array([[1, 1, 1]])), "A.mtx", "columns"),
            (dict(l=column(2)), "l.mtx", "row 1", "at most 1"),
            (dict(u=column(-INF)), "u.mtx", "row 1"),
        ]:
            with self.subTest(words):
                self.assert_refused(run("affine_vi", self.half_plane(**changes)), *words)

    def test_huge_sizes_with_no_entries_are_refused(self):
        n = 2_000_000_000
        M, q = coordinate("real general", f"{n} {n} 0"), coordinate("real general", f"{n} 1 0")
        self.assert_refused(run("affine_vi", self.problem(M=M, q=q)), "M.mtx", f"claims {n} rows")

    def test_missing_files(self):
        self.assert_refused(run("affine_vi", self.folder / "nowhere"), "nowhere", "folder")
        self.assert_refused(run("affine_vi", self.folder), "M.mtx")
        (self.half_plane() / "u.mtx").unlink()
        self.assert_refused(run("affine_vi", self.folder), "u.mtx", "missing")

    def test_bad_flags(self):
        for flag, value in (("--triangle", "upper"), ("--acceleration", -1), ("--tolerance", "tight")):
            self.assert_refused(run("affine_vi", flag, value), flag)


if __name__ == "__main__":
    unittest.main()
