"""Gørtz and Nagarajan's reductions: each chooses depots, and leaves the trips to Theorem 3."""

from collections.abc import Sequence

import numpy as np

from locroute.core import Budget, Ints
from locroute.core.claims import NO_LOCAL_OPTIMUM, Claim, NoGuarantee, within
from locroute.median.paper.local_search import local_search
from locroute.routing.problem import RoutingProblem
from locroute.steiner.paper.rdst import rdst_forest
from locroute.vrp.construct.tree_splitting import TreeSplit, split_tree
from locroute.vrp.model import working_time
from locroute.vrp.steps import TreeDepots

SEARCH_PORTION = 0.75  # Of the time, for the swap search, where only the bound is still to come.


def route_by_median_forest(
    problem: RoutingProblem,
    budget: Budget,
    *,
    t: int = 1,
    start: Ints | Sequence[int] = (),
    order: str = "first",
    seed: int = 0,
) -> tuple[TreeSplit, Claim]:
    """Theorem 1, by Lemma 4: solve the k-median forest with ρ = Q/2, then split its forest."""
    searching = working_time(problem, budget).portion(quiet=True)
    search = local_search(
        problem.median_forest, searching, t=t, start=start, order=order, seed=seed
    )
    paper = split_tree(problem, search.centres)
    found = paper.solution
    budget.report("Cutting the forest", found.cost, sites=search.centres, _tours=found.tours)
    claim = _theorem_1(problem, t, search.local_optimum)
    return paper._replace(trace=search.trace + paper.trace), claim


def _theorem_1(problem: RoutingProblem, t: int, local_optimum: bool) -> Claim:
    if problem.fixed is not None:
        return NoGuarantee("the theorem does not cover customers with a fixed site")
    if problem.depots_are_given:
        return within(
            4, "the optimum, as the depots are given", unless=problem.metric.triangle_violation
        )
    if len(problem.sites_apart):
        return NoGuarantee(
            "the theorem needs every candidate site to be a customer with some demand"
        )
    unmet = problem.metric.triangle_violation or (None if local_optimum else NO_LOCAL_OPTIMUM)
    return within(12 + 8 / t, f"the optimum: 12 + 8/t with t = {t}", unless=unmet)


def route_from_2k_depots(
    problem: RoutingProblem, t: int, seed: int, budget: Budget
) -> tuple[TreeSplit, Claim, Ints]:
    """Section 2: open the k medians and the k sites of the shortest forest, then split the forest.

    Also returns the medians.
    """
    k_median = problem.median_forest.reweighted(problem.demand, 0.0)
    searching = working_time(problem, budget, passes=4).portion(SEARCH_PORTION, quiet=True)
    medians = local_search(k_median, searching, t=t, seed=seed)
    for_tree = tree_depots(problem)
    paper = split_tree(problem, np.union1d(medians.centres, for_tree))
    budget.report("Cutting the forest", paper.solution.cost, sites=paper.solution.depots)
    claim = within(
        8 + 4 / t,
        f"the optimum for k depots, while opening up to 2k: 8 + 4/t with t = {t}",
        unless=problem.metric.triangle_violation
        or (None if medians.local_optimum else NO_LOCAL_OPTIMUM),
    )
    trace = [*medians.trace, TreeDepots(tuple(for_tree.tolist())), *paper.trace]
    return paper._replace(trace=trace), claim, medians.centres


def route_around_trees(problem: RoutingProblem, budget: Budget) -> tuple[TreeSplit, Claim]:
    """With no capacity: open the sites of a short forest, and walk around each tree."""
    needed = tree_depots(problem)
    depots = np.r_[needed, np.setdiff1d(problem.sites, needed)][: problem.k]
    paper = split_tree(problem, depots)
    budget.report("Walking around the trees", paper.solution.cost, sites=depots)
    claim = within(2, "the optimum with no capacity", unless=problem.metric.triangle_violation)
    return paper._replace(trace=[TreeDepots(tuple(depots.tolist())), *paper.trace]), claim


def tree_depots(problem: RoutingProblem) -> Ints:
    """At most k sites whose forest is no longer than any trips from k sites.

    Where every customer is a site, these minimise Tree(S).
    """
    metric = problem.metric
    customers = problem.customers
    return rdst_forest(metric, customers, problem.sites, problem.k, problem.pinned).open
