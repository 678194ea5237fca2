"""The texts of the routing algorithms that follow or replace the paper's."""

from locroute.draw.scene.panel import Line, Pseudocode
from locroute.routing.heuristic.improve import POLISH, REARRANGE
from locroute.routing.optimal.on_a_tree import WALK
from locroute.vrp.columns import tree
from locroute.vrp.construct.mending import FROM_TODAY
from locroute.vrp.exact import proving
from locroute.vrp.search.population import BREED
from locroute.vrp.steps import TO_FIXED_SITES

AROUND_TREES = Pseudocode(
    "With no capacity",
    forest=Line("Find a short forest from at most k sites"),
    sites=Line("Open those sites, and others up to k"),
    span=Line("Join all to the depots by the shortest forest"),
    walk=Line("Walk around each tree"),
    total=Line("Add up the trips"),
)

ON_A_TREE = Pseudocode(
    "The shortest trips on a tree",
    forest=Line("Find the shortest forest from k sites", "Lai and Xu"),
    each=Line("For each of its trees:"),
    walk=Line("  Walk around it, along each link twice"),
    least=Line("Any trips use a link twice or not at all"),
    optimal=Line("So none are shorter"),
)

ANNEALING = Pseudocode(
    "Simulated annealing",
    start=Line("Start from trips that keep every rule"),
    anneal=Line("Anneal: move strings of stops, and depots"),
    accept=Line("  Keep a longer plan at times, less as it cools"),
    restart=Line("Try that again, briefly, from other depots"),
    breed=Line("With time to spare, cross the best plans"),
    polish=Line("Polish the best plan, nearly cold"),
    prove=Line("With few customers, solve it exactly"),
)

SUBSETS = Pseudocode(
    "An exact search over subsets",
    start=Line("Start from trips that keep every rule"),
    each=Line("For each site and each subset of customers:"),
    trip=Line("  Find the shortest trip through it"),
    share=Line("Weigh the ways to combine trips from k sites"),
    prove=Line("Take the shortest plan found"),
)

COLUMNS = Pseudocode(
    "Branch, cut and price",
    start=Line("Start from trips that keep every rule"),
    anneal=Line("Anneal the trips and the depots"),
    restart=Line("  Try that again from other depots"),
    breed=Line("  With time to spare, cross the best plans"),
    polish=Line("  Polish the best plan"),
    price=Line("Find prices at which no trip makes a profit"),
    prove=Line("List the trips that lose least, and branch"),
)

# By the `how` of a step.
LINE_OF = {
    TO_FIXED_SITES: "start",
    FROM_TODAY: "start",
    "Try again from other depots": "restart",
    REARRANGE: "anneal",
    BREED: "breed",
    POLISH: "polish",
    proving.STEP: "prove",
    tree.STEP: "prove",
    WALK: "walk",
}
