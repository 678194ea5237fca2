import networkx as nx
import numpy as np
import pytest

from locroute import InputError, Instance

TWO = [(0, 0), (3, 4)]


@pytest.mark.parametrize(
    "build, complaint",
    [
        (lambda: Instance.from_points([]), "no points"),
        (lambda: Instance.from_points(np.zeros((200_001, 2))), "limit .* is 200,000"),
        (lambda: Instance.from_points([(0, 0), (1, np.nan)]), "y of point '2' is nan"),
        (lambda: Instance.from_points([(0, "east")]), "must be numbers"),
        (lambda: Instance.from_points([(0, 0, 0)]), "one pair a point"),
        (lambda: Instance.from_points(TWO, [1, -2]), "demand of point '2' is -2"),
        (lambda: Instance.from_points(TWO, [1, 2, 3]), "2 points but 3 demands"),
        (lambda: Instance.from_points(TWO, ids="aa"), "1 and 2 share the id 'a'"),
        (lambda: Instance.from_points(TWO, roles=["both", "shop"]), "'2' has the role 'shop'"),
        (lambda: Instance.from_points(TWO, opening_cost=[-1, 0]), "opening cost of point '1'"),
        (lambda: Instance.from_points([(120, 0)], distance="great-circle"), "latitude .* is 120"),
        (lambda: Instance.from_points(TWO, parents=[2, 1]), "has a cycle"),
        (lambda: Instance.from_points(TWO, parents=[None, 7]), "'7', which is no point's id"),
        (lambda: Instance.from_points(TWO, parents=[None, None]), "one root"),
        (lambda: Instance.from_matrix([[0, 1], [1, 0]], second=[[0, 1], [2, 0]]), "not symmetric"),
        (lambda: Instance.from_matrix([[0, 1], [1, 3]]), "diagonal must be 0"),
        (lambda: Instance.from_matrix([[0, -np.inf], [-np.inf, 0]]), "row '1', column '2' is -inf"),
        (lambda: Instance.from_networkx(nx.DiGraph([(1, 2)])), "directed"),
        (lambda: Instance.from_networkx(nx.Graph([(1, 2), (2, 3), (4, 5)])), "'4' is unreachable"),
    ],
)
def test_bad_input_names_its_cause_and_place(build, complaint):
    with pytest.raises(InputError, match=complaint):
        build()


def test_sites_and_junctions_have_no_demand():
    roles = ["both", "client", "site", "junction"]
    instance = Instance.from_points(np.zeros((4, 2)), [1, 2, 3, 4], roles=roles)
    assert instance.demand.tolist() == [1, 2, 0, 0]
    assert (instance.sites.tolist(), instance.roles) == ([0, 2], roles)


def test_a_graph_brings_its_attributes():
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 1})])
    graph.nodes["a"].update(demand=5, role="client")
    instance = Instance.from_networkx(graph)
    assert instance.metric.pairs(*instance.index("ac")) == 3
    assert (instance.demand.tolist(), instance.roles) == ([5, 1, 1], ["client", "both", "both"])


def test_the_callers_arrays_are_copied():
    xy = np.array(TWO, float)
    instance = Instance.from_points(xy)
    xy[1] = 9
    assert instance.metric.pairs(0, 1) == 5


def test_the_digest_sees_any_one_change_in_a_large_instance():
    xy = np.random.default_rng(0).random((60_000, 2))
    before = Instance.from_points(xy).digest
    assert Instance.from_points(xy).digest == before
    assert Instance.from_points(xy, distance="manhattan").digest != before
    xy[41_234, 1] += 1e-12
    assert Instance.from_points(xy).digest != before
