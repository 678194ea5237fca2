"""The two tests by which the labelling *lists* all trips below a threshold.

Its labels then remember everyone. The labels of a run in the opposite direction tell which paths
can be completed, and only a shorter path through the same customers dominates. A shorter order may
belong to the other half of a branch, so all cases must agree on the one best order. That is why
lengths have no ties here.
"""

import numpy as np

from locroute.core.jit.compiling import noalloc_inline
from locroute.vrp.columns.graph import Graph
from locroute.vrp.columns.labels import (
    BEATEN,
    CUSTOMER_WORDS,
    DURATION,
    LENGTH,
    LOAD,
    TIME,
    WORDS,
    Labels,
    Memory,
    duals_of,
    uses_no_more,
)


def index(labels: Labels) -> None:
    """Prepare a finished run to serve as the opposite one."""
    for stop, count in enumerate(labels.kept_count.tolist()):
        used = labels.values[labels.kept[stop, :count], labels.state.order]
        labels.least_used[stop, :count] = np.minimum.accumulate(used[::-1])[::-1]


@noalloc_inline
def can_be_completed(
    graph: Graph, memory: Memory, labels: Labels, opposite: Labels, label: int, arrival: float
) -> bool:
    """Whether the opposite run has a way home that fits. That collects this stop's prize."""
    stop = labels.stop[label]
    before = labels.parent[label]
    dearest = labels.state.threshold - arrival + graph.start
    load_left = graph.capacity - labels.values[before, LOAD]
    time_left = graph.closes[graph.depot] - labels.values[label, TIME]
    left = load_left if opposite.state.order == LOAD else time_left

    first = 0  # The dearest that is cheap enough, by bisection.
    end = opposite.kept_count[stop]
    while first < end:
        middle = (first + end) // 2
        if opposite.kept_costs[stop, middle] < dearest:
            end = middle
        else:
            first = middle + 1
    labels.state.work += 4
    for place in range(first, opposite.kept_count[stop]):
        if opposite.least_used[stop, place] > left:
            break
        rest = opposite.kept[stop, place]
        labels.state.work += 1
        spare = dearest - opposite.kept_costs[stop, place]
        duration = labels.values[label, DURATION] + opposite.values[rest, DURATION]
        if graph.time_price * duration >= spare:
            continue
        if opposite.values[rest, LOAD] > load_left or opposite.values[rest, TIME] > time_left:
            continue
        shared = 0
        for word in range(CUSTOMER_WORDS):
            shared |= labels.words[before, word] & opposite.words[rest, word]
        if shared:
            continue
        for word in range(CUSTOMER_WORDS, WORDS):  # Two odd numbers of stops make one more pair.
            both = labels.words[before, word] & opposite.words[rest, word]
            spare -= duals_of(memory, word, both)
        if spare > graph.time_price * duration:
            return True
    return False


@noalloc_inline
def is_shortest(labels: Labels, label: int) -> bool:
    """Among the paths through the same customers to the same stop. It marks those that it beats."""
    key = labels.stop[label] + 1
    for word in range(CUSTOMER_WORDS):
        key = (key ^ key >> 29 ^ labels.words[label, word]) * 6364136223846793005
    slot = (key >> 32 & (1 << 31) - 1) % labels.state.most_labels
    previous = -1
    rival = labels.first[slot]
    while rival >= 0:
        following = labels.following[rival]
        differences = labels.stop[rival] ^ labels.stop[label]
        for word in range(CUSTOMER_WORDS):
            differences |= labels.words[rival, word] ^ labels.words[label, word]
        if not differences and uses_no_more(labels.values, rival, label, LENGTH):
            return False
        if not differences and uses_no_more(labels.values, label, rival, LENGTH):
            labels.following[rival] = BEATEN
            if previous < 0:
                labels.first[slot] = following
            else:
                labels.following[previous] = following
        else:
            previous = rival
        rival = following
    labels.following[label] = labels.first[slot]
    labels.first[slot] = label
    return True
