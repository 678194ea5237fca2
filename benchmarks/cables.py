"""Cables: the search against the optimum, the two limiting cases, and large inputs."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

import numpy as np
from scipy import optimize, sparse

from benchmarks.harness import benchmark, data_folder, known_values, setting, table, target, timed
from locroute import Instance, generate, read, solve

TYPES = [(0.5, 0.5), (3.0, 0.15), (8.0, 0.03)]
# A title, the problem, the algorithm that `best` starts from, and the parameters.
CASES: list[tuple[str, str, str, dict[str, Any]]] = [
    ("Q = 15", "cable-location", "merge", {"capacity": 15}),
    ("Q = 15, unsplit", "cable-location", "merge", {"capacity": 15, "split": False}),
    ("Q = 15, k = 2", "cable-median", "forest-merge", {"capacity": 15, "k": 2}),
    ("Three types", "multi-cable", "layered", {"cable": TYPES}),
]


def _sample(n: int, count: int) -> Iterator[Instance]:
    """Uniform and clustered points in turn, with and without separate sites."""
    for seed in range(count):
        layout, sites = ("uniform", "clustered")[seed % 2], round(n**0.5) * (seed // 2 % 2)
        yield generate(layout, n, seed=seed, sites=sites, demand="uniform", opening_cost=100)


def _percent(ratios: list[float]) -> str:
    return f"{mean(ratios) - 1:.2%} / {max(ratios) - 1:.2%}"


@benchmark
def against_exact() -> None:
    """Random instances of 10 points for each case, with demands of 1 to 10.

    Each cost is divided by the bound that `exact` proves in 20 s: the optimum, if it finishes.
    """
    count = setting("Instances a case", 4, full=12)
    rows, means = [], []
    for title, problem, paper, keywords in CASES:
        sample = list(_sample(10, count))
        exact = [solve(problem, some, "exact", time_limit=20, **keywords) for some in sample]
        ours, theirs = (
            [
                solve(problem, some, name, seed=1, **keywords).cost / (least.lower_bound or 1)
                for some, least in zip(sample, exact, strict=True)
            ]
            for name in ("best", paper)
        )
        proved = sum(result.stopped == "optimal" for result in exact)
        rows.append(
            [problem, title, f"{proved} of {len(sample)}", _percent(theirs), _percent(ours)]
        )
        means.append(mean(ours) - 1)
    table(["Problem", "Case", "Proved", "Paper above it, mean / worst", "`best`"], rows)
    target(
        "`best` within 2% of `exact` on average", f"{max(means):.2%} at most", max(means) <= 0.02
    )


@benchmark
def against_the_bound() -> None:
    """How far `best` and its starting algorithm are above the bound; two instances a row."""
    sizes = setting("Points", [60], full=[60, 200])

    def rows() -> Iterator[list[Any]]:
        for n in sizes:
            for title, problem, paper, keywords in CASES:
                sample = list(_sample(n, 4))[1:3]
                found = [solve(problem, some, **keywords) for some in sample]
                first = [solve(problem, some, paper, bound=False, **keywords) for some in sample]
                bounds = [result.lower_bound or 1 for result in found]
                gaps = [
                    _percent([run.cost / bound for run, bound in zip(runs, bounds, strict=True)])
                    for runs in (first, found)
                ]
                yield [n, problem, title, *gaps, f"{mean(run.seconds for run in found):.1f}"]

    table(["Points", "Problem", "Case", "Paper, mean / worst", "`best`", "Seconds"], rows())


def _facility_location(instance: Instance) -> float:
    """The optimum of the textbook model, by SciPy."""
    costs = instance.metric.matrix(instance.clients, instance.sites)
    (n, m), demand = costs.shape, instance.demand[instance.clients]
    served = sparse.hstack([sparse.csr_array((n, m)), sparse.kron(sparse.eye(n), np.ones((1, m)))])
    opened = sparse.hstack([-sparse.kron(np.ones((n, 1)), sparse.eye(m)), sparse.eye(n * m)])
    found = optimize.milp(
        np.r_[instance.opening_cost[instance.sites], (demand[:, None] * costs).ravel()],
        integrality=np.r_[np.ones(m), np.zeros(n * m)],
        constraints=[(served, 1, 1), (opened, -np.inf, 0)],
        options={"mip_rel_gap": 0},
    )
    return float(found.fun)


@benchmark
def capacity_one() -> None:
    """Q = 1 is facility location: eight random instances of 150 points against SciPy's optimum."""
    sample = list(_sample(150, 8))
    optima = [_facility_location(instance) for instance in sample]
    ratios = {
        name: [
            solve("cable-location", instance, name, capacity=1).cost / least
            for instance, least in zip(sample, optima, strict=True)
        ]
        for name in ("merge", "best")
    }
    table(
        ["Algorithm", "Above the optimum, mean / worst"],
        ([n, _percent(r)] for n, r in ratios.items()),
    )
    worst = max(ratios["best"]) - 1
    target("`best` with Q = 1 equals facility location", f"{worst:.4%} above at most", worst < 1e-6)


@benchmark
def unlimited_capacity() -> None:
    """One site and unlimited Q is the Steiner tree: SteinLib's set B against its optima."""
    ratios: dict[str, list[float]] = {"forest-merge": [], "best": []}
    for row in known_values("steinlib"):
        if row["file"].lower().startswith("steinlib/b"):
            instance = read(data_folder() / row["file"])
            for name, found in ratios.items():
                found.append(solve("cable-median", instance, name, k=1).cost / float(row["value"]))
    table(
        ["Algorithm", "Above the optimum, mean / worst"],
        ([n, _percent(r)] for n, r in ratios.items()),
    )


@benchmark
def large() -> None:
    """5,000 clustered clients and 200 sites, with the bound and the check, after a warm-up."""
    instance = generate("clustered", 5_200, sites=200, demand="uniform", opening_cost=60)
    rows, seconds = [], {}
    for problem, paper, keywords in (
        ("cable-location", "merge", {"capacity": 50}),
        ("cable-median", "forest-merge", {"capacity": 50, "k": 20}),
        ("multi-cable", "layered", {"cable": TYPES}),
    ):
        for name in (paper, "best"):
            solve(problem, generate(n=60, opening_cost=60), name, **keywords)
            result, seconds[name] = timed(solve, problem, instance, name, **keywords)
            figures = f"{result.cost:,.0f}", f"{result.lower_bound:,.0f}", f"{seconds[name]:.1f}"
            rows.append([problem, f"`{name}`", *figures])
    table(["Problem", "Algorithm", "Cost", "Lower bound", "Seconds"], rows)
    claim = "`merge` takes 5,000 clients and 200 sites in 10 s"
    target(claim, f"{seconds['merge']:.1f} s", seconds["merge"] <= 10)
