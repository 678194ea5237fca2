"""*Labels*, and the heap in which they wait to be extended.

A label is a path from the depot, with its reduced cost and the resources that it has used. Three
numbers follow the time, as in Tilk and Irnich: the earliest moment at which service can begin, the
least duration so far, and the latest departure.
"""

from typing import NamedTuple

import numpy as np

from locroute.core import Floats, Ints
from locroute.core.arrays import Row, new_row, record
from locroute.core.jit.compiling import noalloc_inline
from locroute.vrp.columns.graph import Graph

# The columns of `Labels.values`. In each, less is better: so the latest departure is negated.
COST, LOAD, LOAD2, LENGTH, TIME, DURATION, DEPARTURE, TRIP_COST = range(8)
# A label's words have a bit for each customer that it remembers, and then one for each subset-row
# cut in whose customers it has made an odd number of stops.
CUSTOMER_WORDS = 4
CUT_WORDS = 2
WORDS = CUSTOMER_WORDS + CUT_WORDS
MAX_CUSTOMERS = 64 * CUSTOMER_WORDS
MAX_CUTS = 64 * CUT_WORDS
MAX_KEPT = 16_384  # At one customer.
BEATEN = -2  # In place of the next in a chain, for a listed path that a shorter one has replaced.

HEURISTIC, EXACT, LISTING = range(3)  # A heuristic run compares only the labels' costs and times.

STATE = record(
    floats="threshold narrowing",
    ints="mode order has_one_resource count waiting work most_labels is_full",
)


class Memory(NamedTuple):
    """On arrival at a customer, a label's words become (words & keeps) ^ flips."""

    keeps: Ints
    flips: Ints
    penalties: Floats  # For each byte of the cuts' words and each value of it, the duals' sum.


class Labels(NamedTuple):
    values: Floats  # TRIP_COST is the reduced cost of the trip that goes straight home.
    words: Ints
    stop: np.ndarray
    parent: np.ndarray
    heap: np.ndarray  # Of those that wait to be extended.
    kept: np.ndarray  # For each customer, the labels that were extended, the dearest first,
    kept_costs: Floats  # their costs and
    signatures: Ints  # their customers' words in one, which are quick to go through,
    kept_count: Ints  # and how many there are.
    # With one resource, every kept label has used less of it than any new one. So at each customer,
    # one that costs so much is dominated.
    bars: Floats
    least_used: Floats  # After `index`: of the first resource, by each kept label or a cheaper one.
    first: np.ndarray  # While listing: a hash table, by last stop and customers,
    following: np.ndarray  # whose chains go on here.
    state: Row


def new_labels(customers: int, most: int) -> Labels:
    """Memory that is never written is never taken, so `most` may be generous."""
    return Labels(
        values=np.empty((most, TRIP_COST + 1)),
        words=np.empty((most, WORDS), np.int64),
        stop=np.empty(most, np.int32),
        parent=np.empty(most, np.int32),
        heap=np.empty(most, np.int32),
        kept=np.empty((customers, MAX_KEPT), np.int32),
        kept_costs=np.empty((customers, MAX_KEPT)),
        signatures=np.empty((customers, MAX_KEPT), np.int64),
        kept_count=np.zeros(customers, np.int64),
        bars=np.empty(customers),
        least_used=np.empty((customers, MAX_KEPT)),
        first=np.empty(most, np.int32),
        following=np.empty(most, np.int32),
        state=new_row(STATE),
    )


def begin(labels: Labels, graph: Graph, mode: int, threshold: float, most_labels: int) -> None:
    """Only the label at the depot waits."""
    state = labels.state
    state.mode = mode
    state.threshold = threshold
    state.narrowing = 0.0
    state.order = LOAD if graph.demand.any() else TIME
    state.has_one_resource = graph.has_one_resource
    state.most_labels = min(most_labels, len(labels.stop))
    state.is_full = False
    state.count = 1
    state.waiting = 1
    state.work = 0
    labels.values[0] = 0.0
    labels.values[0, COST] = graph.start
    labels.values[0, DEPARTURE] = -graph.closes[graph.depot] if graph.follows_duration else 0.0
    labels.values[0, TRIP_COST] = np.inf
    labels.words[0] = 0
    labels.stop[0] = graph.depot
    labels.parent[0] = 0
    labels.following[0] = -1
    labels.heap[0] = 0
    labels.kept_count[:] = 0
    labels.bars[:] = np.inf
    if mode == LISTING:
        labels.first[: state.most_labels] = -1


@noalloc_inline
def duals_of(memory: Memory, word: int, bits: int) -> float:
    total = 0.0
    if bits:
        for byte in range(8):
            total += memory.penalties[8 * (word - CUSTOMER_WORDS) + byte, bits >> 8 * byte & 255]
    return total


@noalloc_inline
def uses_no_more(values: Floats, one: int, other: int, first: int) -> bool:
    uses_more = False
    for resource in range(first, TRIP_COST):
        uses_more |= values[one, resource] > values[other, resource]
    return not uses_more


@noalloc_inline
def _comes_first(labels: Labels, one: int, other: int) -> bool:
    order = labels.state.order
    if labels.values[one, order] == labels.values[other, order]:
        return labels.values[one, COST] < labels.values[other, COST]
    return labels.values[one, order] < labels.values[other, order]


@noalloc_inline
def push(labels: Labels, label: int) -> None:
    heap = labels.heap
    place = labels.state.waiting
    labels.state.waiting += 1
    labels.state.work += 20
    while place and _comes_first(labels, label, heap[(place - 1) // 2]):
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place] = label


@noalloc_inline
def pop(labels: Labels) -> int:
    heap = labels.heap
    top = heap[0]
    labels.state.waiting -= 1
    size = labels.state.waiting
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _comes_first(labels, heap[child + 1], heap[child]):
            child += 1
        if not _comes_first(labels, heap[child], heap[size]):
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[size]
    return top
