"""The rerun of the paper's tables, held to its printed iteration counts."""

import unittest
from statistics import geometric_mean
from xml.etree import ElementTree

from harness import ToolTest, run, run_json

TOOL = "fermat_weber_tables"


def mean_ratio(cells):
    """Measured over printed, where the paper prints a count."""
    return geometric_mean(
        c["median_iterations"] / c["paper_iterations"] for c in cells if c["paper_iterations"]
    )


class Tables(ToolTest):
    def test_self_adaptive_matches_the_paper(self):
        tables = run_json(TOOL, "--penalty", "self-adaptive")
        self.assertTrue(all(cell["converged"] for cell in tables["table1"] + tables["table2"]))
        self.assertTrue(0.85 <= mean_ratio(tables["table1"]) <= 1.15)
        self.assertEqual([cell["p"] for cell in tables["table2"]], list(range(1, 11)))
        self.assertLessEqual(max(cell["median_iterations"] for cell in tables["table2"]), 130)

    def test_curvature_halves_the_tuned_counts(self):
        cells = run_json(TOOL, "--penalty", "curvature")["table1"]
        self.assertEqual([cell["beta0"] for cell in cells], ["auto"] * 12)
        self.assertLessEqual(mean_ratio(cells), 0.5)

    def test_the_printed_adm_counts_are_those_of_a_fixed_penalty(self):
        cells = run_json(TOOL, "--instances", 1, "--max-iterations", 400)["table1"]
        self.assertEqual(len(cells), 12 * (3 * 6 + 1))
        self.assertEqual(
            {cell["beta0"] for cell in cells}, {"0.01", "0.1", "1", "10", "100", "tuned", "auto"}
        )
        chosen = [cell for cell in cells if cell["n"] == 16 and cell["beta0"] == "1"]
        self.assertAlmostEqual(mean_ratio(c for c in chosen if c["rule"] == "fixed"), 1, delta=0.1)
        self.assertLess(mean_ratio(c for c in chosen if c["rule"] == "kontogiorgis-meyer"), 0.85)
        capped = [cell for cell in cells if cell["rule"] == "fixed" and cell["beta0"] == "100"]
        self.assertEqual({(cell["median_iterations"], cell["converged"]) for cell in capped}, {(400, False)})

    def test_text_has_both_figures(self):
        flags = ["--penalty", "curvature", "--instances", 3]
        first = run_json(TOOL, *flags, "--threads", 1)["table1"][0]
        done = run(TOOL, *flags, "--threads", 2, "--verbose")
        self.assertIn(f" {first['median_iterations']}/69", done.stdout)
        self.assertIn("cell 12 of 12", done.stderr)
        loose = run_json(TOOL, *flags, "--tolerance", 0.01)["table1"][0]
        self.assertLess(loose["median_iterations"], first["median_iterations"])

    def test_a_time_limit_leaves_out_the_unfinished_cells(self):
        self.assertEqual(run_json(TOOL, "--time-limit", 0, code=1), {"table1": [], "table2": []})

    def test_plots(self):
        self.assertEqual(
            run(TOOL, "--plots", self.folder, "--instances", 1, "--max-iterations", 200).returncode, 0
        )
        for name in ["iterations_by_penalty.svg", "residual_by_iteration.svg"]:
            curves = ElementTree.parse(self.folder / name).iter("{http://www.w3.org/2000/svg}polyline")
            self.assertEqual(len({curve.get("points") for curve in curves}), 5)

    def test_usage(self):
        self.assertIn("Example:", run(TOOL, "--help").stdout)
        self.assert_flags_are_tested(TOOL, __file__)
        self.assert_refused(run(TOOL, "--instances", 0), "--instances")
        self.assert_refused(run(TOOL, "--plots", self.folder / "absent"), "cannot be written")


if __name__ == "__main__":
    unittest.main()
