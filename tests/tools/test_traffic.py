"""The traffic tool, on small networks and on the public ones."""

import csv
import heapq
import math
import re
import unittest
from collections import defaultdict
from xml.etree import ElementTree

from harness import ToolTest, run, run_json

# Two parallel links that cost 1 + v and 2 + v, the first with a toll of 4 and a length of 2.
NET = "1 2 1 2 1 1 1 0 4 1 ;\n1 2 2 0 2 1 1 0 0 1 ;\n"
TRIPS = "Origin 1\n2 : 10;\n"


def rows(path):
    """The rows of numbers in a network or flow file."""
    lines = (line.replace(";", " ").split() for line in path.read_text().splitlines())
    return [[float(field) for field in line] for line in lines if line and line[0].isdigit()]


def true_gap(net, trips, flows):
    """The relative gap of a flow file, by a search that shares nothing with the tool."""
    first_thru = int(re.search(r"<FIRST THRU NODE>\s*(\d+)", net.read_text())[1])
    links = defaultdict(list)
    for tail, head, _, cost in flows:
        links[tail].append((head, cost))
    shortest = []
    for block in trips.read_text().split("Origin")[1:]:
        origin = int(block.split()[0])
        distances, heap = {}, [(0.0, origin)]
        while heap:
            distance, node = heapq.heappop(heap)
            if node not in distances:
                distances[node] = distance
                for head, cost in links[node] if node == origin or node >= first_thru else []:
                    heapq.heappush(heap, (distance + cost, head))
        pairs = re.findall(r"(\d+)\s*:\s*([^;\s]+)", block)
        shortest += [float(flow) * distances[int(to)] for to, flow in pairs if float(flow) > 0]
    return 1 - math.fsum(shortest) / math.fsum(flow * cost for _, _, flow, cost in flows)


class SmallNetworks(ToolTest):
    def setUp(self):
        super().setUp()
        self.files = self.write("net.tntp", NET), self.write("trips.tntp", TRIPS)

    def flows(self, *flags):
        done = run("traffic", *self.files, "--flows", "-", *flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        return rows(self.write("flows.tntp", done.stdout))

    def test_help(self):
        done = run("traffic", "--help")
        self.assertEqual(done.returncode, 0)
        self.assertIn("Example:", done.stdout)

    def test_no_files_show_the_paradox(self):
        done = run("traffic")
        self.assertEqual(done.returncode, 0)
        self.assertIn("from 83 to 92", done.stdout)
        self.assertAlmostEqual(run_json("traffic")["mean_trip_cost"], 92, places=6)

    def test_json(self):
        result = run_json("traffic", *self.files, "--threads", 2)
        self.assertEqual(list(result)[:6], ["status", "gap", "objective", "rounds", "iterations", "seconds"])
        self.assertEqual(result["status"], "solved")
        self.assertLessEqual(result["gap"], 1e-10)
        self.assertAlmostEqual(result["objective"], 5.5 + 5.5**2 / 2 + 2 * 4.5 + 4.5**2 / 2)

    def test_flows_have_the_published_layout(self):
        path = self.folder / "flows.tntp"
        self.assertIn("solved", run("traffic", *self.files, "--flows", path).stdout)
        self.assertRegex(path.read_text(), r"^From \tTo \tVolume \tCost \n(1 \t2 \t[\d.]+ \t[\d.]+ \n){2}$")
        self.assertAlmostEqual(rows(path)[0][2], 5.5)
        self.assertAlmostEqual(rows(path)[0][3], 6.5)

    def test_factors(self):
        self.assertAlmostEqual(self.flows("--toll-factor", 0.5)[0][2], 4.5)
        self.assertAlmostEqual(self.flows("--distance-factor", 2)[0][2], 3.5)

    def test_tags_of_the_trips_apply(self):
        for tag, flow in (
            ("<DEMAND MULTIPLIER> 0.5", 3),
            ("<TOLL FACTOR> 0.5", 4.5),
            ("<DISTANCE FACTOR> 2", 3.5),
        ):
            self.write("trips.tntp", f"{tag}\n{TRIPS}")
            self.assertAlmostEqual(self.flows()[0][2], flow)
        self.assertAlmostEqual(self.flows("--distance-factor", 0)[0][2], 5.5)
        self.assertIn("replaces its tag's 2", run("traffic", *self.files, "--distance-factor", 0).stderr)

    def test_files_that_disagree_on_the_zones(self):
        self.write("net.tntp", "<NUMBER OF ZONES> 2\n" + NET)
        self.write("trips.tntp", "<NUMBER OF ZONES> 3\n" + TRIPS)
        self.assertRegex(run("traffic", *self.files).stderr, "zones is 3, but that of .*net.tntp is 2")

    def test_classes(self):
        # Three lorries count as six cars. They pay 4 more on the first link, so they take the second.
        net, cars = self.files[0], self.write("cars.csv", "origin,destination,flow\n1,2,6\n")
        tagged = self.write("lorries.tntp", "<PCE> 2\n<TOLL FACTOR> 1\nOrigin 1\n2 : 3;\n")
        plain = self.write("lorries.csv", ",1,2\n1,0,3\n2,0,0\n")
        flows, skims = self.folder / "flows.tntp", self.folder / "skims.csv"
        for lorries in ([tagged], [plain, "--pce", "1,2", "--toll-factor", "0,1"]):
            result = run_json(
                "traffic", net, cars, *lorries, "--distance-factor", 0.25, "--flows", flows, "--skims", skims
            )
            self.assertAlmostEqual(result["objective"], (6 + 18) + (12 + 18) + 6 * 0.5)
            self.assertAlmostEqual(result["mean_trip_cost"], (6 * 7.5 + 3 * 8) / 9)
            self.assertEqual([row["trips"] for row in result["classes"]], [6, 3])
            self.assertEqual(rows(flows), [[1, 2, 6, 7.5, 6, 0], [1, 2, 6, 8, 0, 3]])
            self.assertEqual(
                skims.read_text(), "origin,destination,cost,flow,class\n1,2,7.5,6,1\n1,2,8,3,2\n"
            )
        self.assertIn("lorries.tntp", run("traffic", net, cars, tagged).stdout)
        self.assert_refused(run("traffic", net, cars, "--pce", "1,2"), "--pce has 2 values for 1 file")
        self.assert_refused(run("traffic", net, cars, "--pce", 0), "positive")

    def test_pairs_without_a_route(self):
        self.write("trips.tntp", "Origin 1\n2 : 10; 4 : 1;\nOrigin 2\n1 : 2;\n")
        self.assert_refused(run("traffic", *self.files), "2 pairs with 3 trips", "--skip-unreachable")
        result = run_json("traffic", *self.files, "--skip-unreachable")
        self.assertEqual((result["trips"], result["unassigned_trips"]), (10, 3))
        self.assertEqual(result["unassigned"][1], {"origin": 2, "destination": 1, "flow": 2, "class": 1})
        self.assertIn("3 trips of 2 pairs", run("traffic", *self.files, "--skip-unreachable").stdout)

    def test_an_infinite_time_closes_a_link(self):
        self.write("net.tntp", NET.replace("1 2 1 2 1", "1 2 0 2 inf"))
        self.assertIn("closed 1 link", run("traffic", *self.files).stderr)
        self.assertEqual(self.flows(), [[1, 2, 0, math.inf], [1, 2, 10, 12]])

    def test_a_table_of_links_with_zones(self):
        self.write("net.tntp", "from,to,capacity,free_flow_time,b\n1,3,1,1,0\n3,2,1,1,0\n1,2,1,5,0\n")
        self.assertEqual(run_json("traffic", *self.files)["mean_trip_cost"], 2)
        self.assertEqual(run_json("traffic", *self.files, "--first-thru-node", 4)["mean_trip_cost"], 5)

    def test_junctions(self):
        self.write("net.tntp", NET.replace("0 0 1 ;", "0 0 0 ;"))
        (_, _, major, major_cost), (_, _, minor, minor_cost) = self.flows("--junctions", "2,3")
        saturation = (minor + major * 3 / 1) / (2 * 3)
        self.assertAlmostEqual(major_cost, 1 + major / 2)
        self.assertAlmostEqual(minor_cost, 2 + 5 * math.log1p(math.exp(0.8 * (saturation - 1))))
        self.assertEqual(major, 10)
        self.assertLess(major_cost, minor_cost)
        self.assertIsNone(run_json("traffic", *self.files, "--junctions", "2,3")["objective"])

    def test_limits_give_tolls_and_routes_include_them(self):
        path = self.folder / "routes.csv"
        (toll,) = run_json("traffic", *self.files, "--capacity-limit", 4, "--routes", path)["tolls"]
        self.assertEqual((toll["link"], toll["limit"]), (1, 4))
        self.assertAlmostEqual(toll["toll"], 8 - 5)
        routes = sorted(csv.DictReader(path.read_text().splitlines()), key=lambda route: route["links"])
        self.assertEqual([(route["nodes"], route["links"]) for route in routes], [("1 2", "1"), ("1 2", "2")])
        for route, flow in zip(routes, (4, 6), strict=True):
            self.assertAlmostEqual(float(route["flow"]), flow)
            self.assertAlmostEqual(float(route["cost"]), 8)

    def test_limits_that_are_too_tight(self):
        result = run_json("traffic", *self.files, "--capacity-limit", 3, code=1)
        self.assertEqual(result["status"], "infeasible")
        weights = [link["weight"] for link in result["certificate"]]
        supply = sum(link["weight"] * link["limit"] for link in result["certificate"])
        self.assertEqual(len(weights), 2)
        self.assertGreater(10 * min(weights), supply)
        self.assertIn("bottleneck", run("traffic", *self.files, "--capacity-limit", 3).stdout)

    def test_ways_to_stop(self):
        for flag in ("--gap", "--tolerance"):
            self.assertEqual(run_json("traffic", *self.files, flag, 0.9)["iterations"], 0)
        for flag, status in (("--max-iterations", "iteration_limit"), ("--time-limit", "time_limit")):
            self.assertEqual(run_json("traffic", *self.files, flag, 0, code=1)["status"], status)
        self.assertIn("iteration", run("traffic", *self.files, "--verbose").stderr)

    def test_map(self):
        self.write("net.tntp", "1 2 5 0 1 1 1 0 0 1\n2 1 5 0 1 1 1 0 0 1\n2 3 5 0 1 1 1 0 0 1\n")
        nodes, plot = self.write("nodes.tntp", "1 0 0\n2 100 0\n"), self.folder / "map.svg"
        done = run("traffic", *self.files, "--nodes", nodes, "--plot", plot)
        self.assertIn("leaves out 1 link", done.stderr)
        empty, jammed = ElementTree.parse(plot).getroot().find("{*}g")
        self.assertIn("#91bfdb", empty.get("style"))
        self.assertIn("#a50026", jammed.get("style"))
        self.assertLess(float(jammed.get("x1")), float(jammed.get("x2")))

    def test_mistakes(self):
        net, trips = self.files
        self.assert_refused(run("traffic", net), "TRIPS")
        self.assert_refused(run("traffic", trips, net), "trips.tntp", "line 1")
        self.assert_refused(run("traffic", net, self.folder / "absent"), "absent", "cannot be opened")
        self.assert_refused(run("traffic", net, trips, "--junctions", "7"), "--junctions", "7,400")
        self.assert_refused(run("traffic", net, trips, "--capacity-limit", "-1"), "--capacity-limit")
        self.assert_refused(run("traffic", net, trips, "--gap", 1, "--tolerance", 1), "give one")
        self.assert_refused(run("traffic", net, trips, "--plot", self.folder / "map.svg"), "--nodes")
        self.assert_refused(run("traffic", net, trips, "--flows", net), "net.tntp")
        self.assertEqual(net.read_text(), NET)
        self.write("trips.tntp", TRIPS + "Origin 2\n1 : 5;\n")
        self.assert_refused(run("traffic", net, trips), "trips.tntp: line 4", "from 2 to 1 has no route")


class PublicNetworks(ToolTest):
    def solve(self, name, *flags):
        self.net, self.trips = self.data(f"tntp/{name}_net.tntp"), self.data(f"tntp/{name}_trips.tntp")
        path = self.folder / "flows.tntp"
        result = run_json("traffic", self.net, self.trips, "--flows", path, *flags)
        self.assertLessEqual(result["gap"], 1e-10)
        return result, rows(path)

    def test_networks_with_published_flows(self):
        for name, objective, *flags in (
            ("SiouxFalls", 4231335.28710744),
            ("Anaheim", 1286032.17109602),
            ("Barcelona", 1265654.92203176),
            ("ChicagoSketch", 17313018.7387477, "--toll-factor", 0.02, "--distance-factor", 0.04),
        ):
            with self.subTest(name):
                result, flows = self.solve(name, *flags)
                self.assertLess(abs(result["objective"] / objective - 1), 1e-9)
                self.assertLessEqual(result["rounds"], 15)
                published = rows(self.data(f"tntp/{name}_flow.tntp"))
                self.assertEqual([row[:2] for row in flows], [row[:2] for row in published])
                errors = (abs(ours[3] / theirs[3] - 1) for ours, theirs in zip(flows, published, strict=True))
                self.assertLess(max(errors), 1e-6)

    def test_berlin(self):
        for name, objective in (("berlin-tiergarten", 683234.569267), ("berlin-center", 20817213.1986)):
            with self.subTest(name):
                self.assertLess(abs(self.solve(name)[0]["objective"] / objective - 1), 1e-9)

    def test_hessen_is_congested(self):
        result, flows = self.solve("Hessen-Asym", "--threads", 1)
        self.assertLessEqual(result["iterations"], 400)
        self.assertLess(abs(true_gap(self.net, self.trips, flows)), 1e-10)

    def test_threads_give_the_same_bits(self):
        one, two = (self.solve("Barcelona", "--threads", threads)[1] for threads in (1, 2))
        self.assertEqual(one, two)

    def test_braess(self):
        self.assertAlmostEqual(self.solve("Braess")[0]["mean_trip_cost"], 92, places=6)

    def test_sioux_falls_with_limits(self):
        result, flows = self.solve("SiouxFalls", "--capacity-limit", 2)
        self.assertLess(abs(result["objective"] / 4327638.55477 - 1), 1e-9)
        excess = max(ours[2] - 2 * link[2] for ours, link in zip(flows, rows(self.net), strict=True))
        self.assertLess(excess, 1e-8)
        for toll in result["tolls"]:
            flows[toll["link"] - 1][3] += toll["toll"]
        self.assertLess(abs(true_gap(self.net, self.trips, flows)), 1e-10)
        tight = run_json("traffic", self.net, self.trips, "--capacity-limit", 1.9, code=1)
        self.assertEqual(tight["status"], "infeasible")

    def test_winnipeg_with_junctions(self):
        _, flows = self.solve("Winnipeg-Asym", "--junctions", "7,400")
        links = list(zip(rows(self.net), flows, strict=True))
        crossing = defaultdict(float)
        for link, (_, head, flow, _) in links:
            crossing[head] += link[9] * flow * 400 / link[2]
        for (_, head, capacity, _, time, b, power, _, _, priority), (_, _, flow, cost) in links:
            saturation = (flow + crossing[head]) / (7 * 400)
            minor = time + 5 * math.log1p(math.exp(0.8 * (saturation - 1)))
            major = time * (1 + b * (flow / (7 * capacity)) ** power)
            self.assertAlmostEqual(cost, major if priority else minor, places=11)
        self.assertLess(abs(true_gap(self.net, self.trips, flows)), 1e-10)


if __name__ == "__main__":
    unittest.main()
