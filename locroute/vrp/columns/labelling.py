"""The labelling algorithm, which finds the trips of least reduced cost from one base.

Labels are extended leg by leg, the lightest first. One is dropped if no completion can take it
below the threshold, or if another at the same customer *dominates* it: that costs no more, has used
no more of anything, and remembers no more customers. So every trip below the threshold leads to a
path that costs no more: its rest suits the label that dominates its beginning, and is a q-route.

A label remembers a customer only while it stays among that one's neighbours, and may come back
once it has forgotten. These are the *ng-routes* of Baldacci, Mingozzi and Roberti. Every trip is
one.

With the tests of `listing.py` in place of dominance, the same loop finds all trips below the
threshold.
"""

import numpy as np

from locroute.core import Floats
from locroute.core.jit.compiling import noalloc_inline, noalloc_kernel
from locroute.vrp.columns.completion import Completion
from locroute.vrp.columns.graph import Graph
from locroute.vrp.columns.labels import (
    BEATEN,
    COST,
    CUSTOMER_WORDS,
    DEPARTURE,
    DURATION,
    EXACT,
    LENGTH,
    LISTING,
    LOAD,
    LOAD2,
    MAX_KEPT,
    TIME,
    TRIP_COST,
    WORDS,
    Labels,
    Memory,
    duals_of,
    pop,
    push,
    uses_no_more,
)
from locroute.vrp.columns.listing import can_be_completed, is_shortest


@noalloc_kernel
def extend(
    graph: Graph,
    by_load: Completion,
    by_time: Completion,
    by_length: Completion,
    memory: Memory,
    labels: Labels,
    opposite: Labels,
    until: int,
) -> None:
    """Go on until no label waits, there is no room for more, or the work has come to `until`."""
    state = labels.state
    values = labels.values
    while state.waiting and state.work < until and not state.is_full:
        label = pop(labels)
        tail = labels.stop[label]
        if label:
            if state.mode == LISTING:
                if labels.following[label] == BEATEN:
                    continue
            elif _is_dominated(labels, memory, label):
                continue
            else:
                _keep(labels, memory, label)
            _go_home(graph, labels, label)
        state.work += graph.degrees[tail] // 8
        so_far = values[label, COST]
        for place in range(graph.degrees[tail]):
            head = graph.heads[tail, place]
            arrival = so_far + graph.arcs[tail, head]
            cost = arrival - graph.prizes[head]
            if cost >= labels.bars[head] or labels.words[label, head >> 6] >> (head & 63) & 1:
                continue
            state.work += 1
            new = state.count
            load = values[label, LOAD] + graph.demand[head]
            time = max(values[label, TIME] + graph.gaps[tail, head], graph.opens[head])
            if load > graph.capacity or time > graph.closes[head]:
                continue
            rest = _least_rest(by_load, load, tail, head)
            rest = max(rest, _least_rest(by_time, time, tail, head))
            if not cost + rest < state.threshold:
                continue
            if not _use_resources(graph, values, label, tail, head, new):
                continue
            rest = max(rest, _least_rest(by_length, values[new, LENGTH], tail, head))
            rest += graph.time_price * values[new, DURATION]
            cost += _remember(labels, memory, label, head, new)
            if not cost + rest < state.threshold:
                continue
            values[new, COST] = cost
            values[new, TRIP_COST] = np.inf
            labels.stop[new] = head
            labels.parent[new] = label
            if state.mode == LISTING:
                if not can_be_completed(graph, memory, labels, opposite, new, arrival):
                    continue
                if not is_shortest(labels, new):
                    continue
            elif _is_dominated(labels, memory, new):
                continue
            push(labels, new)
            state.count += 1
            if state.count == state.most_labels:
                state.is_full = True
                break


@noalloc_inline
def _use_resources(
    graph: Graph, values: Floats, label: int, tail: int, head: int, new: int
) -> bool:
    """Write what is used after one more leg into the row `new`. Does that keep the limits?"""
    gap = graph.gaps[tail, head]
    values[new, LOAD] = values[label, LOAD] + graph.demand[head]
    values[new, TIME] = max(values[label, TIME] + gap, graph.opens[head])
    if values[new, LOAD] > graph.capacity or values[new, TIME] > graph.closes[head]:
        return False
    values[new, LOAD2] = values[label, LOAD2] + graph.demand2[head]
    values[new, LENGTH] = values[label, LENGTH] + graph.lengths[tail, head]
    values[new, DURATION] = 0.0
    values[new, DEPARTURE] = 0.0
    if graph.follows_duration:
        driven = values[label, DURATION] + gap
        values[new, DURATION] = max(driven, graph.opens[head] + values[label, DEPARTURE])
        values[new, DEPARTURE] = max(values[label, DEPARTURE], driven - graph.closes[head])
    return (
        values[new, LOAD2] <= graph.capacity2
        and values[new, LENGTH] <= graph.max_length
        and values[new, DURATION] <= graph.max_duration
    )


@noalloc_inline
def _least_rest(bounds: Completion, used: float, tail: int, head: int) -> float:
    step = int(used * bounds.scale)
    if bounds.next_stop[step, head] == tail and tail < bounds.best.shape[1]:
        return bounds.second[step, head]
    return bounds.best[step, head]


@noalloc_inline
def _remember(labels: Labels, memory: Memory, label: int, head: int, new: int) -> float:
    """Write the new label's words. Returns the duals of the cuts whose second stop this is."""
    penalty = 0.0
    for word in range(WORDS):
        kept = labels.words[label, word] & memory.keeps[head, word]
        labels.words[new, word] = kept ^ memory.flips[head, word]
        if word >= CUSTOMER_WORDS:
            penalty += duals_of(memory, word, kept & memory.flips[head, word])
    return penalty


@noalloc_inline
def _go_home(graph: Graph, labels: Labels, label: int) -> None:
    """Price the trip that ends after this label. A good one raises the standard for others."""
    state = labels.state
    tail = labels.stop[label]
    if _use_resources(graph, labels.values, label, tail, graph.depot, state.count):
        cost = labels.values[label, COST] + graph.arcs[tail, graph.depot]
        cost += graph.time_price * labels.values[state.count, DURATION]
        if cost < state.threshold:
            labels.values[label, TRIP_COST] = cost
            if state.narrowing:
                state.threshold = min(state.threshold, state.narrowing * cost)


@noalloc_inline
def _is_dominated(labels: Labels, memory: Memory, label: int) -> bool:
    stop = labels.stop[label]
    cost = labels.values[label, COST]
    is_exact = labels.state.mode == EXACT
    forgotten = ~_signature(labels, label) if is_exact else 0
    costs = labels.kept_costs[stop]
    signatures = labels.signatures[stop]
    place = count = labels.kept_count[stop]
    is_dominated = False
    while place and costs[np.uint64(place - 1)] <= cost and not is_dominated:
        place -= 1
        if not signatures[np.uint64(place)] & forgotten:
            rival = labels.kept[stop, place]
            labels.state.work += 2
            if not is_exact:
                is_dominated = labels.values[rival, TIME] <= labels.values[label, TIME]
            elif uses_no_more(labels.values, rival, label, LOAD):
                is_dominated = _lead(labels, memory, rival, label) >= 0
    labels.state.work += 4 + (count - place) // 4
    return is_dominated


@noalloc_inline
def _lead(labels: Labels, memory: Memory, rival: int, label: int) -> float:
    """The least by which the rival stays cheaper. It may yet pay for cuts that the label won't."""
    lead = labels.values[label, COST] - labels.values[rival, COST]
    for word in range(WORDS):
        only_the_rivals = labels.words[rival, word] & ~labels.words[label, word]
        if word >= CUSTOMER_WORDS:
            lead -= duals_of(memory, word, only_the_rivals)
        elif only_the_rivals:
            return -np.inf
    return lead


@noalloc_inline
def _signature(labels: Labels, label: int) -> int:
    signature = 0
    for word in range(CUSTOMER_WORDS):
        signature |= labels.words[label, word]
    return signature


@noalloc_inline
def _keep(labels: Labels, memory: Memory, label: int) -> None:
    stop = labels.stop[label]
    cost = labels.values[label, COST]
    place = labels.kept_count[stop]
    while place and labels.kept_costs[stop, place - 1] < cost:
        labels.kept[stop, place] = labels.kept[stop, place - 1]
        labels.kept_costs[stop, place] = labels.kept_costs[stop, place - 1]
        labels.signatures[stop, place] = labels.signatures[stop, place - 1]
        place -= 1
    labels.state.work += (labels.kept_count[stop] - place) // 2
    labels.kept[stop, place] = label
    labels.kept_costs[stop, place] = cost
    labels.signatures[stop, place] = _signature(labels, label)
    labels.kept_count[stop] += 1
    if labels.state.has_one_resource:
        labels.bars[stop] = min(labels.bars[stop], _cost_to_dominate(labels, memory, label))
    labels.state.is_full |= labels.kept_count[stop] == MAX_KEPT


@noalloc_inline
def _cost_to_dominate(labels: Labels, memory: Memory, label: int) -> float:
    """From which it dominates even a label that remembers nobody else, and is in no cut."""
    stop = labels.stop[label]
    cost = labels.values[label, COST]
    for word in range(WORDS if labels.state.mode == EXACT else 0):
        if word >= CUSTOMER_WORDS:
            cost += duals_of(memory, word, labels.words[label, word])
        elif labels.words[label, word] != memory.flips[stop, word]:
            return np.inf
    return cost
