"""The fermat_weber tool: its answers, its flags and its output files."""

import csv
import gzip
import json
import math
import os
import pty
import random
import resource
import select
import signal
import subprocess
import unittest
from xml.etree import ElementTree

from harness import EXAMPLES, ToolTest, run, run_json

TOOL = "fermat_weber"
RULES = ["fixed", "monotone", "kontogiorgis-meyer", "self-adaptive", "curvature"]
KM_PER_DEGREE = math.pi * 6371.0088 / 180
SVG = "{http://www.w3.org/2000/svg}"

# The optimum of a convex quadrilateral is where its diagonals cross: (2, 2), with objective 5√2 + 3√5.
KITE = "x,y\n0,0\n6,0\n5,5\n0,3\n"
KITE_OBJECTIVE = 5 * math.sqrt(2) + 3 * math.sqrt(5)
# Four places around the point where the equator meets the date line.
DATE_LINE = "lat,lon\n1,180\n-1,180\n0,179\n0,-178\n"
# A run that goes on for minutes: a far too large fixed penalty.
ENDLESS = ["--method", "adm", "--beta0", "1e12", "--max-iterations", "1e12"]


def solve(table, *flags, code=0):
    return run_json(TOOL, "-", *flags, stdin=table, code=code)


def cloud(count):
    draw = random.Random(1)
    return "x,y\n" + "".join(f"{draw.gauss(0, 1):.5f},{draw.expovariate(1):.5f}\n" for _ in range(count))


class FermatWeberTest(ToolTest):
    def assert_at(self, answer, *location, delta=1e-6):
        self.assertEqual((answer["status"], len(answer["location"])), ("solved", len(location)))
        self.assertLess(math.dist(answer["location"], location), delta)


class Answers(FermatWeberTest):
    def test_json_has_a_true_gap(self):
        answer = solve(KITE)
        self.assert_at(answer, 2, 2)
        self.assertLessEqual(abs(answer["objective"] - KITE_OBJECTIVE), answer["gap"])
        self.assertLessEqual(answer["gap"], 1e-9 * answer["objective"])
        self.assertEqual(answer["points"], 4)
        self.assertEqual(answer["iterations"], answer["warm_start_iterations"] + answer["madm_iterations"])
        self.assertGreater(answer["seconds"], 0)

    def test_text_goes_to_standard_output_and_notes_to_standard_error(self):
        done = run(TOOL, self.write("a.csv", "name,x,y,demand\na,0,0,1\nb,1,0,1\nc,0,1,5\n"))
        self.assertEqual(done.returncode, 0)
        self.assertIn("x = 0, y = 1\n", done.stdout)
        self.assertIn("coordinates: x, y; weight: demand; ignored: name", done.stderr)

    def test_built_in_instance_compares_the_rules(self):
        text = run(TOOL).stdout
        for word in ["solved", "madm", *RULES]:
            self.assertIn(word, text)
        answer = run_json(TOOL)
        self.assert_at(answer, *run_json(TOOL, "--method", "auto")["location"], delta=1e-5)
        most = {rule: max(r["iterations"] for r in answer["rules"] if r["rule"] == rule) for rule in RULES}
        self.assertLess(10 * most["self-adaptive"], most["fixed"])

    def test_several_files_are_one_problem(self):
        first, second = self.write("a.csv", "x,y\n0,0\n6,0\n"), self.write("b.csv", "Y;X\n5;5\n3;0\n")
        self.assert_at(run_json(TOOL, first, second), 2, 2)
        other = self.write("c.csv", "x,y,z\n1,2,3\n")
        self.assert_refused(run(TOOL, first, other), "a.csv", "c.csv", "x, y, z")

    def test_chicago(self):
        answer = run_json(TOOL, self.data("points/chicago_zones.csv"), "--weight", "trips")
        self.assert_at(answer, 646523.549163, 1930688.468187, delta=1e-3)
        self.assertAlmostEqual(answer["objective"], 123090910627.909, delta=0.01)

    def test_sydney(self):
        answer = run_json(TOOL, self.data("points/sydney_nodes.csv"))
        self.assert_at(answer, -33.844216675, 151.079082326)
        self.assertAlmostEqual(answer["objective"], 702770.1797, delta=1e-3)


class Methods(FermatWeberTest):
    def test_every_rule_solves_in_its_own_number_of_iterations(self):
        answers = [solve(KITE, "--method", "madm", "--penalty", rule, "--beta0", 5) for rule in RULES]
        for answer in answers:
            self.assert_at(answer, 2, 2)
        self.assertEqual(len({answer["iterations"] for answer in answers}), len(RULES))

    def test_adm_takes_only_monotone_rules(self):
        self.assertEqual(solve(KITE, "--method", "adm")["penalty"], "fixed")
        self.assert_at(solve(KITE, "--method", "adm", "--penalty", "monotone", "--beta0", 1e-4), 2, 2)
        self.assert_refused(run(TOOL, "--method", "adm", "--penalty", "self-adaptive"), "madm")
        self.assert_refused(run(TOOL, "--method", "auto", "--beta0", 1), "--beta0")

    def test_units_do_not_matter(self):
        large = solve("x,y\n0,0\n6e9,0\n5e9,5e9\n0,3e9\n", "--beta0", 1)
        self.assert_at(large, 2e9, 2e9, delta=1e3)
        self.assertAlmostEqual(large["iterations"], solve(KITE, "--beta0", 1)["iterations"], delta=3)

    def test_limits_return_the_best_point_with_exit_code_1(self):
        answer = solve(KITE, "--max-iterations", 0, code=1)
        self.assertEqual(answer["status"], "iteration_limit")
        self.assertLessEqual(answer["objective"] - KITE_OBJECTIVE, answer["gap"])
        self.assertEqual(solve(KITE, *ENDLESS, "--time-limit", 0.02, code=1)["status"], "time_limit")

    def test_tolerance_verbose_and_threads(self):
        loose = solve(KITE, "--method", "madm", "--tolerance", 1e-3)
        self.assertTrue(1e-9 < loose["gap"] / loose["objective"] <= 1e-3)
        self.assertIn("iteration    residual", run(TOOL, "--verbose").stderr)
        points = cloud(40000)
        self.assertEqual(solve(points, "--threads", 1)["location"], solve(points, "--threads", 3)["location"])

    def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_point(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        command = [EXAMPLES / TOOL, self.write("kite.csv", KITE), *ENDLESS, "--json", "--time-limit", "60"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as tool:
            os.close(terminal)
            shown = b""
            while b"Ctrl-C" not in shown and select.select([screen], [], [], 60)[0]:
                shown += os.read(screen, 4096)
            tool.send_signal(signal.SIGINT)
            answer = json.loads(tool.communicate(timeout=60)[0])
        self.assertEqual((tool.returncode, answer["status"], len(answer["location"])), (1, "stopped", 2))


class Reading(FermatWeberTest):
    def test_columns_and_weight(self):
        table = "a,b,c,demand\n0,0,1,9\n1,0,1,1\n0,1,5,1\n"
        self.assert_at(solve(table, "--columns", "b,a", "--weight", "c"), 1, 0)
        self.assert_at(solve(table, "--columns", "1,2"), 0, 0)
        self.assertIsNone(solve(table, "--weight", "none")["weight"])
        self.assert_refused(run(TOOL, "-", "--weight", "tons", stdin=table), "tons", "a, b, c, demand")

    def test_flags_settle_what_a_file_leaves_open(self):
        for table, flag, value, location in [
            ("x;y\n1.234;5\n", "--decimal", ",", [1234, 5]),
            ("0,1\n2.5,3.5\n2.5,3.5\n", "--header", "yes", [2.5, 3.5]),
            ("id,x,y\na,1,1\n#b,2,2\n#c,2,2\n", "--comments", "no", [2, 2]),
            ('id,x,y\n"a,2,2\nb,2,2\nc",1,1\n', "--quotes", "no", [2, 2]),
        ]:
            with self.subTest(flag):
                self.assert_refused(run(TOOL, "-", stdin=table), flag)
                self.assert_at(solve(table, flag, value), *location)
        self.assert_at(solve("x:y\n1:2\n", "--delimiter", ":"), 1, 2)

    def test_a_bad_value_is_named_or_skipped_and_counted(self):
        path = self.write("bad.csv", KITE + "7,\n8,NaN\n")
        self.assert_refused(run(TOOL, path), "bad.csv", "line 6", "column 2 (y)", "--skip-invalid")
        answer = run_json(TOOL, path, "--skip-invalid")
        self.assert_at(answer, 2, 2)
        self.assertEqual((answer["points"], answer["skipped"]), (4, 2))

    def test_a_guess_is_reported(self):
        for table, flags, guessed in [
            ("name,a,b\nA,1,2\n", [], True),
            ("name,a,b\nA,1,2\n", ["--columns", "a,b"], False),
            ("name,a,b,weight\nA,1,2,3\n", ["--group", "name"], False),
            ("name,x,y,b\nA,1,2,3\n", [], False),
        ]:
            done = run(TOOL, "-", "--json", *flags, stdin=table)
            self.assertEqual(
                (json.loads(done.stdout)["columns_guessed"], "warning" in done.stderr), (guessed, guessed)
            )

    def test_gzip_and_a_legacy_encoding(self):
        path = self.write("kite.gz", gzip.compress("g,x,y\nKöln,1,2\n".encode("cp1252")))
        done = run(TOOL, path, "--group", "g")
        self.assertIn("Köln", done.stdout)
        self.assertIn("guessed to be Windows-1252", done.stderr)

    def test_input_with_nothing_to_solve(self):
        self.assert_refused(run(TOOL, "-", stdin=""), "no points")
        self.assert_refused(run(TOOL, "-", stdin="x,y\n"), "no points")
        self.assert_refused(run(TOOL, "-", stdin="x,y,weight\n1,2,0\n"), "weight", "positive")
        self.assert_refused(run(TOOL, self.folder / "absent.csv"), "absent.csv", "cannot be opened")

    def test_usage(self):
        done = run(TOOL, "--help")
        self.assertEqual(done.returncode, 0)
        self.assertIn("Example:", done.stdout)
        self.assert_flags_are_tested(TOOL, __file__)
        for flag, value in [
            ("--nonsense", 1),
            ("--beta0", 0),
            ("--tolerance", "nan"),
            ("--threads", -1),
            ("--max-iterations", 1.5),
            ("--method", "newton"),
            ("--delimiter", "7"),
            ("--latitude", "a"),
        ]:
            self.assert_refused(run(TOOL, "-", flag, value, stdin=KITE), flag)
        self.assert_refused(run(TOOL, "--weight", "w"), "FILE")


class Globe(FermatWeberTest):
    def test_date_line(self):
        answer = solve(DATE_LINE)
        self.assertLess(math.hypot(answer["latitude"], abs(answer["longitude"]) - 180), 1e-6)
        self.assertAlmostEqual(answer["objective"], 5 * KM_PER_DEGREE, delta=1e-6)
        self.assertFalse(answer["may_be_local"])

    def test_pole_and_named_columns(self):
        answer = solve("p,q\n0,88\n120,89\n-120,87\n", "--latitude", "q", "--longitude", "p")
        self.assertAlmostEqual(answer["latitude"], 90, delta=1e-6)

    def test_planar(self):
        answer = solve("lat,lon\n0,0\n6,0\n5,5\n0,3\n", "--planar")
        self.assertAlmostEqual(answer["objective"], KITE_OBJECTIVE)
        self.assertNotIn("latitude", answer)
        self.assert_refused(run(TOOL, "-", "--method", "madm", stdin=DATE_LINE), "--planar")

    def test_swapped_columns(self):
        table = "lat,lon\n-122,37\n-122,37\n-80,35\n"
        for flags in [], ["--skip-invalid"]:
            self.assert_refused(run(TOOL, "-", *flags, stdin=table), "swapped", "--swap-lat-lon")
        self.assert_at(solve(table, "--swap-lat-lon"), 37, -122)
        self.assert_refused(run(TOOL, "-", "--swap-lat-lon", stdin=KITE), "needs a latitude")

    def test_its_own_geojson_reads_back(self):
        path = self.folder / "out.geojson"
        solve("city,lat,lon\nA,48,11\nB,-34,151\n", "--group", "city", "--output", path)
        groups = run_json(TOOL, path, "--group", "group")["groups"]
        self.assertEqual([(g["group"], g["location"]) for g in groups], [("A", [48, 11]), ("B", [-34, 151])])

    def test_a_wide_spread_is_reported(self):
        done = run(TOOL, "-", stdin="lat,lon\n51,0\n-34,151\n41,-74\n-34,18\n")
        self.assertIn("may be only local", done.stderr)


class Regions(FermatWeberTest):
    def test_one_point_is_served_from_its_projection(self):
        corners = self.write("corners.csv", "x,y\n0,0\n2,0\n0,2\n")
        for flag, value, location in [
            ("--box", "-1,-inf,1,9", [1, 4]),
            ("--ball", "0,0,2.5", [1.5, 2]),
            ("--polygon", "0,0 2,0 0,2", [0.5, 1.5]),
            ("--polygon", corners, [0.5, 1.5]),
        ]:
            for method in ["auto", "madm"]:
                with self.subTest(flag=flag, method=method):
                    answer = solve("x,y\n3,4\n", flag, value, "--method", method)
                    self.assert_at(answer, *location, delta=1e-3)

    def test_regions_across_the_date_line(self):
        for flag, value in [
            ("--box", "-5,175,5,-175"),
            ("--ball", f"0,180,{5 * KM_PER_DEGREE}"),
            ("--polygon", "-5,175,-5,-175,5,-175,5,175"),
        ]:
            with self.subTest(flag):
                self.assert_at(solve("lat,lon\n0,-170\n", flag, value), 0, -175)

    def test_mistakes(self):
        for flags, word in [
            (["--box", "0,0,1"], "needs 4"),
            (["--box", "2,0,1,1"], "lower"),
            (["--ball", "0,0,-1"], "radius"),
            (["--ball", "0,0,far"], "'far'"),
            (["--polygon", "0,0,4,0,1,1,0,4"], "convex"),
            (["--box", "0,0,1,1", "--ball", "0,0,1"], "exclude"),
        ]:
            self.assert_refused(run(TOOL, "-", *flags, stdin=KITE), flags[0], word)
        self.assert_refused(run(TOOL, "-", "--ball", "151,-33,5", stdin=DATE_LINE), "latitude")


class GroupsAndFiles(FermatWeberTest):
    LABELS = ["=1+1", '<b>&"Köln",']
    TABLE = 'area,x,y\n=1+1,0,0\n"<b>&""Köln"",",7,8\n=1+1,6,0\n=1+1,5,5\n=1+1,0,3\n'

    def test_one_facility_a_group(self):
        for method in ["auto", "madm"]:
            answer = solve(self.TABLE, "--group", "area", "--method", method)
            first, second = answer["groups"]
            self.assertEqual([first["group"], second["group"]], self.LABELS)
            self.assert_at(first, 2, 2)
            self.assert_at(second, 7, 8)
            self.assertEqual((answer["points"], first["points"]), (5, 4))
            self.assertAlmostEqual(answer["objective"], KITE_OBJECTIVE)

    def test_one_unsolved_or_weightless_group_shows(self):
        answer = solve(self.TABLE, "--group", "area", "--max-iterations", 0, code=1)
        self.assertEqual([group["status"] for group in answer["groups"]], ["iteration_limit", "solved"])
        self.assert_refused(run(TOOL, "-", "--group", "g", stdin="g,x,weight\na,1,1\nb,1,0\n"), "group 'b'")

    def test_labels_stay_text(self):
        output, plot = self.folder / "out.csv", self.folder / "out.svg"
        answer = solve(self.TABLE, "--group", "area", "--output", output, "--plot", plot)
        rows = list(csv.DictReader(output.read_text(encoding="utf-8").splitlines()))
        self.assertEqual([row["area"] for row in rows], ["'=1+1", self.LABELS[1]])
        self.assertEqual([float(rows[0]["x"]), float(rows[0]["y"])], answer["groups"][0]["location"])
        texts = {text.text for text in ElementTree.parse(plot).iter(SVG + "text")}
        self.assertLessEqual(set(self.LABELS), texts)

    def test_geojson_has_the_longitude_first(self):
        table = "city,lat,lon\nA,48,11\nB,-34,151\n"
        features = json.loads(run(TOOL, "-", "--group", "city", "--output", "-", stdin=table).stdout)[
            "features"
        ]
        self.assertEqual([f["geometry"]["coordinates"] for f in features], [[11, 48], [151, -34]])
        self.assertEqual(features[1]["properties"]["group"], "B")
        solve(table, "--group", "city", "--output", self.folder / "out.csv")
        self.assertIn("B,-34,151,", (self.folder / "out.csv").read_text())

    def test_a_plot_of_many_points_stays_small(self):
        plot = self.folder / "cloud.svg"
        solve(cloud(40000), "--ball", "2,2,1", "--plot", plot)
        self.assertLess(plot.stat().st_size, 200_000)
        drawing = ElementTree.parse(plot)
        self.assertGreater(len(list(drawing.iter(SVG + "circle"))), 300)
        self.assertEqual(len(list(drawing.iter(SVG + "polyline"))), 2)  # the region and the convergence

    def texts_of_plot(self, table, *flags):
        solve(table, *flags, "--plot", self.folder / "plot.svg")
        return list(ElementTree.parse(self.folder / "plot.svg").iter(SVG + "text"))

    def test_a_plot_of_the_world_stays_on_the_globe(self):
        texts = self.texts_of_plot("lat,lon\n80,0\n-60,151\n41,-170\n-34,18\n0,-70\n")
        ticks = [float(t.text) for t in texts if t.get("text-anchor") == "end" and float(t.get("x")) < 75]
        self.assertTrue(len(ticks) >= 2 and max(map(abs, ticks)) <= 90, ticks)
        self.assertRegex("|".join(t.text or "" for t in texts), r"unit: km\|relative gap: ")

    def test_a_plot_labels_each_group_or_says_why_not(self):
        crowd = "g,x,y\nfar,1000,1000\ntwin,1000,1000\n" + "".join(
            f"crowd {i},{5 * i},0\n" for i in range(20)
        )
        words = {text.text for text in self.texts_of_plot(crowd, "--group", "g")}
        shown = sum(word.startswith("crowd") for word in words)
        self.assertTrue(1 <= shown <= 6)  # in 50 pixels, each side has room for one at most
        self.assertLessEqual(
            {"far", "nearby ones merged: 21 for 22", f"no room for {20 - shown} labels"}, words
        )

    MANY = "g,x,y\n" + "".join(f"{i // 3},{i % 7},{i % 11}\n" for i in range(15000))

    def test_a_reader_that_leaves_loses_no_file(self):
        reading, writing = os.pipe()
        os.close(reading)
        command = [
            EXAMPLES / TOOL,
            self.write("a.csv", self.MANY),
            "--group",
            "g",
            "--output",
            self.folder / "b.csv",
        ]
        done = subprocess.run(command, stdout=writing, stderr=writing, timeout=60)
        os.close(writing)
        self.assertEqual(done.returncode, -signal.SIGPIPE)
        self.assertEqual((self.folder / "b.csv").read_text().count("\n"), 5001)

    def test_ctrl_c_among_groups_is_reported(self):
        flags = ["--group", "g", "--json", "--verbose", *ENDLESS[:4], "--max-iterations", "100"]
        command = [EXAMPLES / TOOL, self.write("a.csv", self.MANY), *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
            tool.stderr.read(100_000)  # the tables of the first groups; the full pipe holds back the rest
            tool.send_signal(signal.SIGINT)
            answer = json.loads(tool.communicate(timeout=60)[0])
        self.assertIn("iteration_limit", [group["status"] for group in answer["groups"][:5]])
        self.assertEqual(answer["status"], "stopped")

    def test_running_out_of_memory_is_exit_code_2(self):
        path = self.write("a.csv", "g,x\n" + "".join(f"{i},1\n" for i in range(30000)))
        codes = set()
        for megabytes in range(16, 112, 8):
            done = subprocess.run(
                [EXAMPLES / TOOL, path, "--group", "g", "--json", "--threads", "1"],
                capture_output=True,
                preexec_fn=lambda limit=megabytes << 20: resource.setrlimit(
                    resource.RLIMIT_AS, (limit, limit)
                ),
                timeout=60,
            )
            codes.add((done.returncode, b"does not fit in memory" in done.stderr))
            if done.returncode == 0:
                break
        self.assertEqual(codes, {(2, True), (0, False)})

    def test_no_file_is_harmed(self):
        kite, old = self.write("kite.csv", KITE), self.write("old.csv", "kept")
        self.assert_refused(run(TOOL, kite, "--output", kite), "is an input")
        self.assert_refused(run(TOOL, kite, "--plot", self.folder / "absent" / "a.svg"), "cannot be written")
        self.assert_refused(run(TOOL, kite, "--output", self.folder / "a.geojson"), "latitude")
        for flag, name in (
            ("--output", "a.xlsx"),
            ("--output", "a.svg"),
            ("--plot", "a.PNG"),
            ("--plot", "a.csv"),
        ):
            self.assert_refused(run(TOOL, kite, flag, self.folder / name), name, "promises")
        self.assert_refused(run(TOOL, "-", "--output", old, stdin="x,y\n1,oops\n"), "line 2")
        self.assertEqual((kite.read_text(), old.read_text()), (KITE, "kept"))
        self.assertEqual(sorted(self.folder.iterdir()), [kite, old])


if __name__ == "__main__":
    unittest.main()
