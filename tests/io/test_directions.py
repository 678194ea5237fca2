"""Files whose distances differ by direction, or leave pairs out."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from locroute import read
from locroute.io.scenarios import scenario_json
from tests.io.helpers import loaded, noted, refusal, remedied

INF = np.inf
# From a to d it is shorter by way of b, which must not change what the file says.
ONE_WAY = np.array([[0, 5, 7, 20], [6, 0, 4, 6], [8, 4, 0, 3], [12, INF, 2, 0]])


def travel(instance):
    points = np.arange(len(instance))
    return instance.travel.pairs(points[:, None], points).tolist()


def frame(matrix=ONE_WAY):
    return pd.DataFrame(matrix, [*"abcd"], [*"abcd"])


def listed(matrix=ONE_WAY):
    return frame(matrix).stack().rename_axis(["origin", "destination"]).rename("km").to_csv()


def with_nulls(matrix):
    return np.where(np.isinf(matrix), None, matrix).tolist()


def vroom(matrix):
    jobs = [{"id": row, "location_index": row} for row in (1, 2, 3)]
    return json.dumps(
        {"vehicles": [{"start_index": 0}], "jobs": jobs, "matrix": with_nulls(matrix)}
    )


FORMS = {
    "matrix": frame().to_csv(),
    "NA": frame().to_csv().replace("inf", "NA"),
    "a code": frame().to_csv().replace("inf", "-1"),
    "list": listed(),
    "list under a rule": listed().replace("\n", "\n-,-,-\n", 1),
    "VROOM": vroom(ONE_WAY),
    "OSRM": json.dumps({"code": "Ok", "durations": with_nulls(ONE_WAY * 60)}),
}


@pytest.mark.parametrize("form", FORMS)
def test_both_directions_and_no_route_are_kept(form):
    instance = loaded(FORMS[form])
    assert travel(instance) == ONE_WAY.tolist()
    assert noted(instance, "20 there and 12 back") and noted(instance, "There is no route from")


@pytest.mark.parametrize(("how", "a_to_d"), [("mean", 16), ("min", 12), ("max", 20)])
@pytest.mark.parametrize("form", [*FORMS, "scenario"])
def test_they_are_merged_on_request(form, how, a_to_d):
    instance = loaded(FORMS.get(form) or scenario_json(loaded(listed())), symmetric=how)
    assert instance.directed is None
    assert instance.metric.pairs([0, 3], [3, 1]).tolist() == [a_to_d, 6]


def test_acvrp_has_its_depot_last_and_a_diagonal_that_means_nothing():
    instance = loaded(
        "TYPE : ACVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nCAPACITY : 9\n"
        "EDGE_WEIGHT_SECTION\n10000 1 2 3\n10000 4 5 6 10000\n"
        "DEMAND_SECTION\n1 4\n2 5\n3 0\nDEPOT_SECTION\n3\nEOF"
    )
    assert travel(instance) == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert instance.defaults == {"k": 1, "open": ["3"], "capacity": 9}


@pytest.mark.parametrize("nothing", ["", "NA", "inf", "0"])
def test_a_triangle_is_no_one_way_matrix(nothing):
    text = f",a,b,c\na,0,5,7\nb,{nothing},0,4\nc,{nothing},{nothing},0"
    assert travel(loaded(text)) == [[0, 5, 7], [5, 0, 4], [7, 4, 0]]


@pytest.mark.parametrize("written", [lambda matrix: frame(matrix).to_csv(), listed])
def test_what_is_left_out_depends_on_whether_directions_differ(written):
    def without_d_to_b(matrix):
        matrix = matrix.copy()
        matrix[3, 1] = np.nan
        return loaded(written(matrix).replace("d,b,\n", ""))

    one_way = without_d_to_b(np.where(ONE_WAY == 2, 3, ONE_WAY))
    assert one_way.travel.pairs([3, 1], [1, 3]).tolist() == [3 + 4, 6]
    assert noted(one_way, "The way back is not assumed") and noted(one_way, "from 'd' to 'b', so")
    same = without_d_to_b(np.array([[0, 5, 7, 9], [5, 0, 4, 5], [7, 4, 0, 3], [9, 5, 3, 0.0]]))
    assert same.directed is None and same.metric.pairs(3, 1) == 5
    assert noted(same, "It counts both ways")


@pytest.mark.parametrize("seed", range(5))
def test_streets_listed_by_direction_give_directed_shortest_paths(seed):
    random, graph = np.random.default_rng(seed), nx.DiGraph(nx.grid_2d_graph(3, 4))
    graph = nx.convert_node_labels_to_integers(graph)
    graph.remove_edges_from(random.permutation(list(graph.edges))[:5].tolist())
    nx.set_edge_attributes(graph, {e: random.integers(1, 9) for e in graph.edges}, "weight")
    instance = loaded(nx.to_pandas_edgelist(graph).to_csv(index=False))
    assert travel(instance) == nx.floyd_warshall_numpy(graph).tolist()


def test_one_closed_direction_leaves_the_other_links_two_way():
    instance = loaded("from,to,km\na,b,1\nb,c,2\nc,d,3\nd,a,4\nb,a,NA")
    assert instance.travel.pairs([0, 1, 2], [1, 0, 1]).tolist() == [1, 9, 2]


def test_a_point_with_no_way_back_is_named_and_can_be_left_out():
    text = frame(np.where(np.arange(4)[:, None] == 3, [INF, INF, INF, 0], ONE_WAY)).to_csv()
    assert noted(loaded(text), "No way leads from 'a' to 'd' and back")
    assert travel(remedied(text, "leave out 1 unreachable point")) == ONE_WAY[:3, :3].tolist()
    assert len(read(scenario_json(loaded(text)), skip_bad_rows=True)) == 4


def test_a_list_with_time_and_distance_says_which_it_took():
    text = "from,to,distance,duration\na,b,5,50\nb,a,6,70"
    assert noted(loaded(text), "those of 'distance', not 'duration'")
    assert travel(remedied(text, "take 'duration'")) == [[0, 50], [70, 0]]


SECONDS, METRES = [[0, 90], [120, 0]], [[0, 1500], [2500, 0]]
ANSWERS = {
    "OSRM": {"code": "Ok", "durations": SECONDS, "distances": METRES},
    "openrouteservice": {
        "durations": SECONDS,
        "distances": [[0, 1.5], [2.5, 0]],
        "metadata": {"query": {"units": "km"}},
    },
    "GraphHopper": {"times": SECONDS, "distances": METRES, "info": {}},
    "Valhalla": {
        "units": "kilometers",
        "sources_to_targets": [
            [{"time": 0, "distance": 0}, {"time": 90, "distance": 1.5}],
            [{"time": 120, "distance": 2.5}, {"time": 0, "distance": 0}],
        ],
    },
    "Google": {
        "origin_addresses": ["A", "B"],
        "destination_addresses": ["A", "B"],
        "rows": [
            {
                "elements": [
                    {"duration": {"value": s}, "distance": {"value": m}}
                    for s, m in zip(*row, strict=True)
                ]
            }
            for row in zip(SECONDS, METRES, strict=True)
        ],
    },
}


@pytest.mark.parametrize("service", ANSWERS)
def test_routing_services_give_minutes_or_kilometres(service):
    text = json.dumps(ANSWERS[service])
    assert travel(loaded(text)) == [[0, 1.5], [2, 0]]
    assert travel(remedied(text, "take its distances")) == [[0, 1.5], [2.5, 0]]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "no table: 'Too many table"),
        ({"code": "Ok", "durations": [[0, 1, 2], [1, 0, 2]]}, "2 sources and 3 destinations"),
        ({"code": "Ok", "durations": [[0, 1], [1]]}, "answer is damaged"),
        ({"code": "Ok", "durations": [[0, -420], [1, 0]]}, "row '1', column '2' is -7"),
        (ANSWERS["Google"] | {"origin_addresses": ["C", "D"]}, "other sources than destinations"),
    ],
)
def test_a_flawed_answer_is_refused(answer, words):
    assert words in refusal(json.dumps(answer))
