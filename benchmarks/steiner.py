"""The Steiner forest: the paper's experiment, SteinLib beside networkx, and 100,000 points."""

import itertools
from collections.abc import Iterator
from statistics import mean
from typing import Any

import networkx as nx

from benchmarks.harness import benchmark, data_folder, known_values, setting, table, target, timed
from locroute import Instance, Result, generate, read, solve
from locroute.core.metrics.networks import Network

SHARES_OF_SITES = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
PAPERS_SAVINGS = {0.2: "4.0%", 0.8: "11.5%"}


def _forest(instance: Instance, algorithm: str, **keywords: Any) -> Result:
    return solve("steiner-forest", instance, algorithm, **keywords)


@benchmark
def papers_experiment() -> None:
    """How much `rdst` saves on `carnes-shmoys`, and how far it is above the optimum.

    As in the paper: 30 classes of random instances, W = V − J, and k from 0.2|W| to 0.8|W|.
    Its classes are not in its text. Ours are uniform points in a square, |V| of 50 to 500, of which
    30% to 70% are clients. The gaps to the optimum are for |V| = 25, the paper's largest.
    """
    client_shares = (0.3, 0.4, 0.5, 0.6, 0.7)
    count = setting("Instances a class", 4, full=20)

    def sample(*sizes: int) -> list[Instance]:
        classes = itertools.product(sizes, client_shares, range(count))
        return [
            generate("uniform", n, sites=n - round(share * n), seed=seed)
            for seed, (n, share, _) in enumerate(classes)
        ]

    def ratios(instances: list[Instance], share: float, other: str) -> Iterator[float]:
        for instance in instances:
            k = max(1, round(share * len(instance.sites)))
            ours, theirs = (_forest(instance, name, k=k, bound=False) for name in ("rdst", other))
            yield ours.cost / theirs.cost

    large, small = sample(50, 100, 200, 300, 400, 500), sample(25)
    savings = {
        share: [1 - ratio for ratio in ratios(large, share, "carnes-shmoys")]
        for share in SHARES_OF_SITES
    }
    table(
        ["k / sites", "rdst saves", "In the paper", "rdst above the optimum, 25 points"],
        (
            [
                share,
                f"{mean(saved):.1%}",
                PAPERS_SAVINGS.get(share, ""),
                f"{mean(ratios(small, share, 'exact')) - 1:.1%}",
            ]
            for share, saved in savings.items()
        ),
    )
    least = min(map(min, savings.values()))
    target("rdst is never longer than carnes-shmoys", f"least saving {least:.2%}", least > -1e-9)


@benchmark
def steinlib() -> None:
    """SteinLib's sets B and C, 10 s each, beside networkx's `steiner_tree` in its default form."""
    excess: dict[str, list[float]] = {"best": [], "networkx": [], "rdst": []}

    def row(known: dict[str, str]) -> list[Any]:
        instance, optimum = read(data_folder() / known["file"]), float(known["value"])
        assert isinstance(instance.metric, Network)
        graph = nx.Graph()
        graph.add_weighted_edges_from(
            zip(*instance.metric.links.T.tolist(), instance.metric.lengths.tolist(), strict=True)
        )
        peer, seconds = timed(nx.approximation.steiner_tree, graph, instance.clients.tolist())
        best, paper = _forest(instance, "best", time_limit=10), _forest(instance, "rdst")
        costs = [best.cost, peer.size("weight"), paper.cost]
        for ratios, cost in zip(excess.values(), costs, strict=True):
            ratios.append(cost / optimum - 1)
        lengths = (f"{length:g}" for length in (optimum, *costs))
        return [known["file"], *lengths, best.stopped, f"{best.seconds:.2f}", f"{seconds:.2f}"]

    header = ["File", "Optimum", *excess, "best stopped", "best, s", "networkx, s"]
    table(header, map(row, known_values("steinlib")))
    measured = ", ".join(f"{name} {mean(ratios):.2%}" for name, ratios in excess.items())
    target(
        "best is at most 0.5% above the optimum on average", measured, mean(excess["best"]) <= 0.005
    )


@benchmark
def scale() -> None:
    """k = 50 on random points, 1% of them sites and 30% junctions, with the default 10 s limit.

    The time includes the lower bound and the check of the answer.
    """
    runs = [("uniform", n, name) for n in (5_000, 20_000, 100_000) for name in ("rdst", "best")]
    runs += [("uniform", 100_000, "carnes-shmoys"), ("tree", 100_000, "tree-dp")]
    seconds = {}

    def row(layout: str, n: int, algorithm: str) -> list[Any]:
        instance = generate(layout, n, sites=n // 100, junctions=3 * n // 10)
        result = _forest(instance, algorithm, k=50)
        seconds[n, algorithm] = result.seconds
        figures = f"{result.cost:,.1f}", f"{result.gap:.2%}", f"{result.seconds:.2f}"
        return [layout, f"{n:,}", algorithm, *figures, result.stopped]

    header = ["Layout", "Points", "Algorithm", "Length", "Above the bound", "Seconds", "Stopped"]
    table(header, itertools.starmap(row, runs))
    for algorithm in "rdst", "tree-dp":
        took = seconds[100_000, algorithm]
        target(f"{algorithm} takes 100,000 points in 10 s", f"{took:.2f} s", took <= 10)
