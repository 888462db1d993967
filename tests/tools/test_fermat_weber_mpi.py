"""fermat_weber_mpi against fermat_weber. Every run has a time-out, since a hang is the fault to fear."""

import json
import math
import os
import random
import shutil
import subprocess
import unittest

from harness import EXAMPLES, ToolTest, flags_in, run, run_json

TOOL = EXAMPLES / "fermat_weber_mpi"
MPIRUN = shutil.which("mpirun")
# Open MPI needs these to run as root, and with more ranks than cores. MPICH ignores them.
PERMISSIONS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def launch(ranks, *arguments):
    command = [MPIRUN, "-n", str(ranks), TOOL, *map(str, arguments)]
    environment = PERMISSIONS | dict(os.environ)
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=environment, encoding="utf-8", **pipes) as launcher:
        try:
            output, errors = launcher.communicate(timeout=120)
        finally:
            launcher.terminate()  # which, unlike a kill, ends the ranks too
    return subprocess.CompletedProcess(command, launcher.returncode, output, errors)


@unittest.skipUnless(MPIRUN and TOOL.exists(), "MPI is not installed")
class Ranks(ToolTest):
    def shards(self, header="area,x,y,weight"):
        """Three files of very different sizes. The first lacks the area 'c'."""
        draw = random.Random(1)
        files = []
        for count, areas in [(2, "ba"), (900, "abc"), (40, "ca")]:
            rows = [
                f"{areas[i % len(areas)]},{draw.uniform(40, 50)},{draw.gauss(10, 2)},{draw.uniform(1, 9)}"
                for i in range(count)
            ]
            files.append(self.write(f"{count}.csv", "\n".join([header, *rows])))
        return files

    def assert_as_serial(self, ranks, *arguments):
        done = launch(ranks, *arguments, "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        shared, serial = json.loads(done.stdout), run_json("fermat_weber", *arguments)
        self.assertEqual(list(shared), list(serial))
        self.assertEqual(len(shared.get("groups", [])), len(serial.get("groups", [])))
        for ours, theirs in zip(shared.get("groups", [shared]), serial.get("groups", [serial]), strict=True):
            for name in ["status", "points", "group"]:
                self.assertEqual(ours.get(name), theirs.get(name))
            self.assertAlmostEqual(ours["objective"] / theirs["objective"], 1, delta=1e-9)
            self.assertLess(
                math.dist(ours["location"], theirs["location"]), 1e-9 * math.hypot(*ours["location"])
            )
        return done

    def test_one_to_four_ranks_match_one_process(self):
        for ranks in [1, 2, 3, 4]:
            with self.subTest(ranks):
                done = self.assert_as_serial(ranks, *self.shards())
                self.assertEqual(done.stderr.count("coordinates: x, y"), 3)

    def test_methods_regions_and_the_globe(self):
        self.assert_as_serial(
            2, *self.shards(), "--penalty", "curvature", "--box", "0,0,44,20", "--threads", 2
        )
        self.assert_as_serial(2, *self.shards("area,lat,lon,weight"), "--ball", "48,11,100")

    def test_flags_for_reading_and_stopping_reach_every_rank(self):
        files = [
            self.write("a.csv", "p!q!tons\n48,5!11!2\n# checked\n52!13,25!3\n"),
            self.write("b.csv", "p!q!tons\n50!8,5!2\n51!?!1\n"),
        ]
        reading = [
            "--delimiter",
            "!",
            "--decimal",
            ",",
            "--header",
            "yes",
            "--comments",
            "yes",
            "--skip-invalid",
        ]
        angles = ["--latitude", "p", "--longitude", "q", "--planar", "--polygon", "40,0 60,0 50,10"]
        for flags in [["--columns", "q,p"], angles]:
            done = self.assert_as_serial(
                2, *files, *reading, *flags, "--weight", "tons", "--tolerance", 1e-12
            )
            self.assertEqual(json.loads(done.stdout)["skipped"], 1)
        swapped = [
            self.write("c.csv", 'name,lat,lon\n"a,-122,37\nb,-118,34\n'),
            self.write("d.csv", 'name,lat,lon\n"c,-115,36\nd,-121,38\n'),
        ]
        done = self.assert_as_serial(2, *swapped, "--swap-lat-lon", "--quotes", "no")
        self.assertEqual(json.loads(done.stdout)["points"], 4)
        done = launch(2, *self.shards(), "--verbose")
        self.assertEqual(done.stderr.count("iteration    residual"), 1)

    def test_groups_that_span_ranks(self):
        self.assert_as_serial(2, *reversed(self.shards()), "--group", "area")

    def test_output_and_plot_cover_all_ranks(self):
        output, plot, serial = (self.folder / name for name in ["out.csv", "out.svg", "serial.svg"])
        self.assertEqual(launch(2, *self.shards(), "--output", output, "--plot", plot).returncode, 0)
        run_json("fermat_weber", *self.shards(), "--plot", serial)
        self.assertIn(",942,", output.read_text())
        self.assertEqual(plot.read_text().count("<circle"), serial.read_text().count("<circle"))

    def test_built_in_instance_and_help_are_printed_once(self):
        self.assertEqual(launch(2).stdout.count("self-adaptive  "), 1)
        text = launch(2, "--help").stdout
        self.assertEqual(text.count("Example:"), 1)
        self.assertEqual(flags_in(text), flags_in(run("fermat_weber", "--help").stdout))
        self.assert_flags_are_tested("fermat_weber", __file__)

    def test_bad_input_on_one_rank_ends_all_with_its_cause(self):
        good = self.write("good.csv", "x,y\n1,2\n")
        for other, cause in [
            (self.write("bad.csv", "x,y\n1,2\n3,nan\n"), "bad.csv: line 3: column 2"),
            (self.folder / "absent.csv", "absent.csv: cannot be opened"),
            (self.write("wide.csv", "x,y,z\n1,2,3\n"), "wide.csv: has the coordinates x, y, z"),
            (self.write("far.csv", "x,y\n1e308,0\n-1e308,0\n"), "must be finite"),
        ]:
            with self.subTest(cause):
                done = launch(2, good, other)
                self.assert_refused(done, cause)
                self.assertEqual(done.stderr.count(cause), 1)

    def test_a_time_limit_ends_all(self):
        endless = ["--method", "adm", "--beta0", "1e12", "--max-iterations", "1e12"]
        done = launch(2, *self.shards(), *endless, "--time-limit", 0.05, "--json")
        self.assertEqual((done.returncode, json.loads(done.stdout)["status"]), (1, "time_limit"))


if __name__ == "__main__":
    unittest.main()
