"""Times the traffic tool beside AequilibraE's bi-conjugate Frank-Wolfe method, to gaps of 1e-4 and 1e-6.

    pip install aequilibrae
    SPLITVI_DATA=... python bench/peers/traffic_aequilibrae.py [--tool PATH] [--threads N] [NETWORK...]

Both sides stop at the first flows whose relative gap they have measured to be small enough, and SciPy checks
that gap again. AequilibraE's own test prices new flows at old costs, so its time by that test is listed too.
Neither time includes reading files. Ours includes building the graph, and AequilibraE's does not.
"""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"

import numpy as np
import pandas as pd
from aequilibrae.matrix import AequilibraeMatrix
from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

Array = NDArray[np.float64]
GAPS = (1e-4, 1e-6)
FACTORS = {
    "SiouxFalls": (0.0, 0.0),
    "Anaheim": (0.0, 0.0),
    "Barcelona": (0.0, 0.0),
    "ChicagoSketch": (0.02, 0.04),
}
COLUMNS = ["a_node", "b_node", "capacity", "length", "time", "b", "power", "speed", "toll", "type"]


class Network:
    """One of the networks above. None has parallel links, and their zones are all crossable or none."""

    def __init__(self, name: str) -> None:
        stem = Path(os.environ["SPLITVI_DATA"]) / "tntp" / name
        self.files = [f"{stem}_net.tntp", f"{stem}_trips.tntp"]
        self.toll_factor, self.distance_factor = FACTORS[name]
        net, trips = (Path(file).read_text() for file in self.files)
        lines = (line.replace(";", " ").split() for line in net.splitlines())
        rows = [line for line in lines if line and line[0].isdigit()]
        table = pd.DataFrame(np.array(rows, dtype=float), columns=COLUMNS)
        self.links = table.astype({"a_node": int, "b_node": int})
        self.links["fixed"] = self.toll_factor * self.links.toll + self.distance_factor * self.links.length
        self.zones = int(net.split("<NUMBER OF ZONES>")[1].split()[0])
        self.zones_are_closed = int(net.split("<FIRST THRU NODE>")[1].split()[0]) > 1
        self.demand = np.zeros((self.zones, self.zones))
        for block in trips.split("Origin")[1:]:
            origin = int(block.split()[0])
            for destination, flow in re.findall(r"(\d+)\s*:\s*([^;\s]+)", block):
                self.demand[origin - 1, int(destination) - 1] = float(flow)
        np.fill_diagonal(self.demand, 0)

    def gap(self, flows: Array) -> float:
        links = self.links
        times = links.time * (1 + links.b * (flows / links.capacity) ** links.power)
        costs = (times + links.fixed).to_numpy()
        tails, heads = links.a_node.to_numpy() - 1, links.b_node.to_numpy() - 1
        # Links into a closed zone end at a copy of it, which no link leaves.
        copy = int(max(tails.max(), heads.max())) + 1 if self.zones_are_closed else 0
        heads = np.where(heads < self.zones, heads + copy, heads)
        size = int(max(tails.max(), heads.max(), copy + self.zones)) + 1
        distances = dijkstra(csr_matrix((costs, (tails, heads)), (size, size)), indices=range(self.zones))
        used = self.demand > 0
        return float(1 - self.demand[used] @ distances[:, copy : copy + self.zones][used] / (flows @ costs))


@dataclass
class Run:
    seconds: float
    rounds: int
    flows: Array


def run_ours(network: Network, gap: float, tool: str, threads: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flows.tntp"
        flags = [f"--gap={gap}", f"--threads={threads}", f"--flows={path}", "--json"]
        flags += [f"--toll-factor={network.toll_factor}", f"--distance-factor={network.distance_factor}"]
        result = json.loads(subprocess.check_output([tool, *network.files, *flags]))
        return Run(result["seconds"], result["rounds"], np.loadtxt(path, skiprows=1)[:, 2])


def set_up_peer(network: Network, threads: int) -> Any:
    links = network.links.assign(link_id=np.arange(1, len(network.links) + 1), direction=1)
    # It refuses a time of 0 and a power below 1. Such powers occur only where b is 0.
    links = links.assign(time=links.time.clip(lower=1e-12), power=links.power.clip(lower=1))
    # Barcelona has a node with two links in and none out, which it would take for a through road.
    links = links[links.b_node.isin(links.a_node) | (links.b_node <= network.zones)]
    zones = np.arange(1, network.zones + 1)
    graph = Graph()
    graph.network = links
    graph.prepare_graph(zones)
    graph.set_graph("time")
    graph.set_skimming([])
    graph.set_blocked_centroid_flows(network.zones_are_closed)

    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=network.zones, matrix_names=["trips"], memory_only=True)
    matrix.index[:] = zones
    matrix.matrices[:, :, 0] = network.demand
    matrix.computational_view(["trips"])
    cars = TrafficClass("cars", graph, matrix)
    if links.fixed.any():
        cars.set_fixed_cost("fixed")

    assignment = TrafficAssignment()
    assignment.set_classes([cars])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "b", "beta": "power"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_cores(threads)
    assignment.max_iter = 1_000_000
    assignment.set_algorithm("bfw")
    return assignment


def run_peer(
    network: Network, threads: int, time_limit: float
) -> tuple[dict[float, Run], dict[float, float]]:
    """For each gap that it reaches: the run, and the seconds by its own test."""
    assignment = set_up_peer(network, threads)
    method, cars = assignment.assignment, assignment.classes[0]
    own_test = method.check_convergence
    runs: dict[float, Run] = {}
    own_seconds: dict[float, float] = {}
    priced: Array | None = None

    def in_file_order(loads: Array) -> Array:
        flows = np.zeros(len(network.links))
        flows[cars.graph.graph.link_id - 1] = loads[cars.graph.graph["__supernet_id__"]]
        return flows

    def test() -> bool:
        # The costs and the shortest routes of this iteration belong to the flows of the one before.
        nonlocal priced
        own_test()
        seconds = time.perf_counter() - start
        costs = method.congested_time + cars.fixed_cost
        shortest = costs @ cars._aon_results.total_link_loads
        for gap in GAPS:
            if method.rgap <= gap:
                own_seconds.setdefault(gap, seconds)
            if gap not in runs and priced is not None and 1 - shortest / (costs @ priced) <= gap:
                runs[gap] = Run(seconds, method.iter, in_file_order(priced))
        priced = cars.results.total_link_loads.copy()
        return len(runs) == len(GAPS) or seconds > time_limit

    method.check_convergence = test
    method.rgap_target = 0.0
    method.logger.disabled = True
    start = time.perf_counter()
    assignment.execute(log_specification=False)
    return runs, own_seconds


def compare(name: str, tool: str, threads: int, time_limit: float) -> None:
    network = Network(name)
    runs, own_seconds = run_peer(network, threads, time_limit)
    for gap in GAPS:
        repeats = [run_ours(network, gap, tool, threads) for _ in range(3)]
        ours = sorted(repeats, key=lambda run: run.seconds)[1]
        peer = runs.get(gap)
        for run in filter(None, (ours, peer)):
            if not abs(network.gap(run.flows)) <= gap * 1.001:
                raise SystemExit(f"{name}: a gap of {network.gap(run.flows):.3g} was claimed to be {gap}")
        theirs = f"{peer.seconds:.3g} ({peer.rounds})" if peer else f"over {time_limit:g}"
        ratio = f"{peer.seconds / ours.seconds:.0f}" if peer else f"over {time_limit / ours.seconds:.0f}"
        own = f"{own_seconds[gap]:.3g}" if gap in own_seconds else "not reached"
        cells = name, f"{gap:.0e}", f"{ours.seconds:.3g} ({ours.rounds})", theirs, ratio, own
        print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "networks", nargs="*", default=list(FACTORS), metavar="NETWORK", help=", ".join(FACTORS)
    )
    parser.add_argument("--tool", default=str(Path(__file__).parents[2] / "build" / "examples" / "traffic"))
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for the peer on each network")
    arguments = parser.parse_args()
    if "SPLITVI_DATA" not in os.environ:
        parser.error("SPLITVI_DATA is not set. See docs/traffic.md")
    warnings.filterwarnings("ignore", module="aequilibrae")
    print("| Network | Gap | splitvi, s (rounds) | AequilibraE, s (rounds) | Ratio | By its own test, s |")
    print("|---|---|---|---|---|---|")
    for name in arguments.networks:
        compare(name, arguments.tool, arguments.threads, arguments.time_limit)


if __name__ == "__main__":
    main()
