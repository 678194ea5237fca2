"""The location-routing algorithms, as users call them."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from locroute.core import Budget, InputError, Instance, Result, Trace
from locroute.core.checks import one_of, random_seed, whole_number
from locroute.core.claims import OPTIMAL, proves
from locroute.core.messages import Message, Name, cannot_solve
from locroute.median.problem import starting_centres
from locroute.routing.heuristic.best import improve_and_bound
from locroute.routing.heuristic.improve import improve
from locroute.routing.optimal.on_a_tree import WALK, shortest_on_tree, walks_within_capacity
from locroute.routing.paper.reduction import (
    SEARCH_PORTION,
    route_around_trees,
    route_by_median_forest,
    route_from_2k_depots,
)
from locroute.routing.problem import RoutingProblem
from locroute.routing.result import routing_result
from locroute.steiner.paper.tree_dp import tree_refusal
from locroute.vrp.bounds.strongest import lower_bound
from locroute.vrp.construct.mending import from_answer
from locroute.vrp.construct.tree_splitting import split_tree
from locroute.vrp.exact import proving
from locroute.vrp.exact.sizes import exact_refusal, quick_to_prove
from locroute.vrp.incumbent import BestSolution
from locroute.vrp.model import require_no_fixed_sites, working_time
from locroute.vrp.optimum import prove_optimum
from locroute.vrp.solution import Solution
from locroute.vrp.steps import Improved

PAPER_PORTION = 0.4  # Of the time, what `best` gives to the paper's algorithm.
NO_CAPACITY = "Vehicles have no capacity here: each tree becomes one trip."
ON_A_TREE = Message(
    "The points lie on a tree and Q does not bind, so ",
    Name("tree-dp"),
    " gave the shortest trips.",
)


def tree_split(
    instance: Instance,
    *,
    k: int,
    capacity: float,
    t: int = 1,
    open: Iterable[Any] = (),
    start: Iterable[Any] = (),
    split: bool = False,
    order: str = "first",
    seed: int = 0,
    bound: bool = True,
    budget: Budget | None = None,
) -> Result:
    """Place the depots by a k-median forest with ρ = Q/2, then cut that forest into trips.

    The trips are at most 12 + 8/t times as long as the shortest (Gørtz and Nagarajan, "Locating
    depots for capacitated vehicle routing", Theorem 1). After the swap search, whose steps weigh
    n^O(t) swaps each, the splitting takes O(n log n) time in the plane.

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    capacity
        The most that one trip carries, Q.
    t
        The most depots that one swap exchanges, while the depots are placed.
    open
        The ids of depots that exist. They count towards k.
    start
        The ids of the depots from which the swaps start.
    split
        Whether several trips may deliver to one customer.
    order
        Take the "first" improving swap found, or the "best" one.
    seed
        The same seed gives the same result, unless the time limit cut the run.
    bound
        Whether to compute a lower bound.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> line = Instance.from_points([(0, 0), (1, 0), (2, 0), (9, 0)])
    >>> result = tree_split(line, k=2, capacity=1)
    >>> result.open, result.cost
    (['2', '4'], 4.0)
    """
    require_no_fixed_sites(instance, "tree-split")
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, capacity, open, split)
    t = whole_number("t", t)
    order = one_of("order", order, ("first", "best"))
    first = starting_centres(instance, problem.median_forest, start)
    paper, claim = route_by_median_forest(
        problem,
        budget.portion(SEARCH_PORTION),
        t=t,
        start=first,
        order=order,
        seed=random_seed(seed),
    )
    return routing_result(
        instance,
        problem,
        paper.solution,
        "tree-split",
        budget,
        paper=paper,
        parameters={"capacity": capacity, "t": t},
        bound=_bound(problem, paper.solution, budget) if bound else None,
        claim=claim,
        trace=paper.trace,
    )


def best(
    instance: Instance,
    *,
    k: int,
    capacity: float,
    t: int = 1,
    open: Iterable[Any] = (),
    start: Iterable[Any] = (),
    split: bool = False,
    seed: int = 0,
    bound: bool = True,
    baseline: Mapping[str, Any] | None = None,
    budget: Budget | None = None,
) -> Result:
    """The shortest trips found in the time allowed, moving the depots as well as the customers.

    It starts as `tree_split` does and only ever improves, so it keeps that guarantee. It gives the
    swap search less of the time, so under a short limit its start may be another one.
    For a handful of customers it goes on as `exact` does, and so proves the optimum. On a tree
    it takes the trips of `tree_dp`, if each fits into a vehicle.

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    capacity
        The most that one trip carries, Q.
    t
        The most depots that one swap exchanges, while the depots are placed.
    open
        The ids of depots that exist. They count towards k.
    start
        The ids of the depots from which the swaps start.
    split
        Whether several trips may deliver to one customer.
    seed
        The same seed gives the same result, unless the time limit cut the run.
    bound
        Whether to compute a lower bound.
    baseline
        Today's trips, as `evaluate` takes them. The search starts from them if they can be made to
        keep the limits and are the cheaper start. Only `solve` compares with them.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> square = Instance.from_points([(0, 0), (0, 1), (1, 1), (1, 0), (9, 9)])
    >>> best(square, k=2, capacity=3).cost
    4.0
    """
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, capacity, open, split)
    t = whole_number("t", t)
    seed = random_seed(seed)
    first = starting_centres(instance, problem.median_forest, start)
    paper, claim = route_by_median_forest(
        problem, budget.portion(PAPER_PORTION), t=t, start=first, seed=seed
    )
    if problem.fixed is None and (walks := walks_within_capacity(instance, problem)):
        solution, length = walks
        return routing_result(
            instance,
            problem,
            solution,
            "best",
            budget,
            paper=paper,
            parameters={"capacity": capacity, "t": t},
            bound=length if bound else None,
            claim=claim,
            notes=[ON_A_TREE],
            trace=[*paper.trace, Improved.to(WALK, solution)],
        )
    today = from_answer(instance, problem, baseline)
    best, least = improve_and_bound(
        problem, paper, today, bound, seed, working_time(problem, budget)
    )
    is_open = least is not None and not proves(least, best.cost, problem.resolution)
    if is_open and quick_to_prove(problem):
        found, proved = proving.prove(problem, best.cost, budget)
        least = max(least or 0.0, proved)
        if found:
            best.consider_feasible(found, proving.STEP)
    return routing_result(
        instance,
        problem,
        best.found,
        "best",
        budget,
        paper=paper,
        parameters={"capacity": capacity, "t": t},
        bound=least,
        claim=claim,
        trace=paper.trace + best.trace if paper.drivable else best.trace,
    )


def bicriteria(
    instance: Instance,
    *,
    k: int,
    capacity: float,
    t: int = 1,
    open: Iterable[Any] = (),
    split: bool = False,
    seed: int = 0,
    bound: bool = True,
    budget: Budget | None = None,
) -> Result:
    """Open k depots for Flow and k more for Tree, then cut their forest into trips.

    With up to 2k depots, the trips are at most 8 + 4/t times as long as the shortest from k
    (Gørtz and Nagarajan, section 2, who round this up to 12 + δ). It takes the time of one
    k-median search.

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    capacity
        The most that one trip carries, Q.
    t
        The most depots that one swap exchanges, while the depots are placed.
    open
        The ids of depots that exist. They count towards k.
    split
        Whether several trips may deliver to one customer.
    seed
        The same seed gives the same result, unless the time limit cut the run.
    bound
        Whether to compute a lower bound.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> line = Instance.from_points([(0, 0), (1, 0), (2, 0), (3, 0), (9, 0)], [9, 1, 1, 9, 1])
    >>> result = bicriteria(line, k=2, capacity=9)
    >>> result.open, result.strict
    (['1', '4', '5'], False)
    """
    require_no_fixed_sites(instance, "bicriteria")
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, capacity, open, split)
    t = whole_number("t", t)
    paper, claim, medians = route_from_2k_depots(problem, t, random_seed(seed), budget)
    # The bound is for k depots, so it must aim at the cost of a solution with no more.
    within_k = split_tree(problem, medians).solution if bound else None
    return routing_result(
        instance,
        problem,
        paper.solution,
        "bicriteria",
        budget,
        paper=paper,
        parameters={"capacity": capacity, "t": t},
        bound=within_k and _bound(problem, within_k, budget),
        claim=claim,
        trace=paper.trace,
    )


def double_tree(
    instance: Instance,
    *,
    k: int,
    open: Iterable[Any] = (),
    bound: bool = True,
    budget: Budget | None = None,
) -> Result:
    """With no capacity: join the customers to k sites by a short forest, and walk around each tree.

    The forest is no longer than the shortest trips, so the walks are at most twice as long
    (the argument of Carnes and Shmoys, 2011; the forest is that of Lai and Xu's `rdst`). It takes
    O(n log n) time in the plane.

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    open
        The ids of depots that exist. They count towards k.
    bound
        Whether to compute a lower bound.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> line = Instance.from_points([(0, 0), (1, 0), (3, 0), (9, 0)])
    >>> double_tree(line, k=2).cost
    6.0
    """
    require_no_fixed_sites(instance, "double-tree")
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, math.inf, open)
    paper, claim = route_around_trees(problem, budget)
    return routing_result(
        instance,
        problem,
        paper.solution,
        "double-tree",
        budget,
        paper=paper,
        parameters={},
        bound=_bound(problem, paper.solution, budget) if bound else None,
        claim=claim,
        notes=[NO_CAPACITY],
        trace=paper.trace,
    )


def tree_dp(
    instance: Instance, *, k: int, open: Iterable[Any] = (), budget: Budget | None = None
) -> Result:
    """With no capacity, the shortest trips on a tree: a walk around each tree of `steiner.tree_dp`.

    Exact, in O(kn) time (Lai and Xu, introduction and Theorem 4).

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    open
        The ids of depots that exist. They count towards k.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> from locroute.instances.steiner_examples import two_towns
    >>> double_tree(two_towns(), k=2).cost, tree_dp(two_towns(), k=2).cost
    (14.0, 12.0)
    """
    require_no_fixed_sites(instance, "tree-dp")
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, math.inf, open)
    if reason := tree_refusal(instance, problem.k):
        raise InputError(cannot_solve("tree-dp", reason))
    trace: Trace = []
    solution, bound = shortest_on_tree(instance, problem, trace)
    return routing_result(
        instance,
        problem,
        solution,
        "tree-dp",
        budget,
        parameters={},
        bound=bound,
        claim=OPTIMAL,
        notes=[NO_CAPACITY],
        trace=trace,
    )


def exact(
    instance: Instance,
    *,
    k: int,
    capacity: float,
    open: Iterable[Any] = (),
    split: bool = False,
    budget: Budget | None = None,
) -> Result:
    """The shortest trips, proved so if time allows. It takes 150 customers; with `split`, 9.

    Up to 16 customers it tries every subset, in O(sites · k · 3ⁿ) time. Beyond, it uses branch, cut
    and price, which proves most inputs of 50 customers in seconds, and short trips sooner than long
    ones. The tree split is recorded too, so `details["paper"]["cost"]` over the cost is the paper's
    true ratio on this instance.

    Parameters
    ----------
    instance
        The points.
    k
        The number of depots.
    capacity
        The most that one trip carries, Q.
    open
        The ids of depots that exist. They count towards k.
    split
        Whether several trips may deliver to one customer.
    budget
        The time limit, cancelling, progress and threads. Default: 10 seconds.

    Returns
    -------
    Result
        The depots as `open`, the `trips`, and their length as the `cost`.

    Examples
    --------
    >>> line = Instance.from_points([(0, 0), (1, 0), (2, 0), (4, 0), (5, 0)])
    >>> result = exact(line, k=1, capacity=2)
    >>> result.open, result.cost, result.stopped
    (['3'], 10.0, 'optimal')
    """
    budget = budget or Budget()
    problem = RoutingProblem.from_instance(instance, k, capacity, open, split)
    if reason := exact_refusal(problem):
        raise InputError(cannot_solve("exact", reason, "best"))
    paper, claim = route_by_median_forest(problem, budget)
    best = BestSolution(problem, budget, paper.solution)
    search = partial(improve, problem, best, None, 0)
    bound = prove_optimum(best, budget, search=search, takes_ties=True)
    solution = best.found
    if bound < math.inf and not proves(bound, solution.cost, problem.resolution):
        bound = max(bound, lower_bound(problem, solution, budget))
        proving.note_why_unproved(problem, budget)
    return routing_result(
        instance,
        problem,
        solution,
        "exact",
        budget,
        paper=paper,
        parameters={"capacity": capacity},
        bound=bound,
        claim=claim,
        trace=paper.trace + best.trace if paper.drivable else best.trace,
    )


def _bound(problem: RoutingProblem, solution: Solution, budget: Budget) -> float:
    return lower_bound(problem, solution, working_time(problem, budget))
