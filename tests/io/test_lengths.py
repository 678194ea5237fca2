"""Distance matrices and lists of links."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from locroute import Instance, read, solve
from locroute.io.scenarios import scenario_json
from tests.io.helpers import FAULTS, assert_same, loaded, noted, refusal, remedied, workbook

MATRIX = [[0, 3, 4.5], [3, 0, 5], [4.5, 5, 0]]
CLEAN = ",A,007,NA\nA,0,3,4.5\n007,3,0,5\nNA,4.5,5,0\n"

FORMS = {
    "clean": CLEAN,
    "corner": "from/to" + CLEAN,
    "no corner": CLEAN[1:],
    "remarks": ",A,007,NA,remark\nA,0,3,4.5,new\n007,3,0,5,\nNA,4.5,5,0,",
    "spaces": CLEAN.replace(",", "  "),
    "title, decimal commas": "Road distances\n\n" + CLEAN.replace(",", ";").replace(".", ","),
    "columns in another order": ",NA,a,007\nA,4.5,0,3\n007,5,3,0\nNA,0,4.5,5",
    "labels on the right": "A,007,NA,\n0,3,4.5,A\n3,0,5,007\n4.5,5,0,NA",
    "labels above only": "A,007,NA\n0,3,4.5\n3,0,5\n4.5,5,0",
    "dashes on the diagonal": ",A,007,NA\nA,-,3,4.5\n007,3,-,5\nNA,4.5,5,-",
    "lower triangle": ",A,007,NA\nA,0\n007,3,0\nNA,4.5,5,0",
    "upper triangle": ",A,007,NA\nA,,3,4.5\n007,,,5\nNA,,,",
    "workbook": workbook(D=[[None, None, "A", "007", "NA"]] + [
        [None, label, *row] for label, row in zip(["A", "007", "NA"], MATRIX, strict=True)
    ]),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_gives_its_clean_twin(form):
    assert_same(loaded(FORMS[form]), Instance.from_matrix(MATRIX, ids=["A", "007", "NA"]))


@pytest.mark.parametrize("size", [3, 6, 130])
@pytest.mark.parametrize("labels", [(True, True), (False, False), (True, False)])
def test_a_matrix_saved_by_pandas(size, labels):
    along = np.random.default_rng(size).integers(0, 10_000, size) / 4
    matrix = abs(along[:, None] - along)
    instance = loaded(pd.DataFrame(matrix).to_csv(header=labels[0], index=labels[1]))
    np.testing.assert_array_equal(instance.metric.matrix(), matrix)
    assert instance.ids[0] == ("0" if labels[0] else "1")


def test_a_matrix_can_carry_demands_and_roles():
    instance = loaded(",a,b,demand,role\na,0,3,,site\nb,3,0,7,client")
    assert (instance.demand.tolist(), instance.roles) == ([0, 7], ["site", "client"])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3,0,5", "3,0,far", "Row 3, column 'NA': 'far' is not a number"),
        ("3,0,5", "3,0,-5", "Row 3, column 'NA': the distance -5 is negative"),
        ("3,0,5", "3,0,5,6", "Row 3: it has more cells"),
        ("\nNA,", "\nZ,", "Row 4: the matrix has a row but no column for 'Z'"),
        ("NA,4.5,5,0\n", "", "a column but no row for 'NA'"),
    ],
)
def test_a_flawed_matrix_is_refused(old, new, words):
    assert words in refusal(CLEAN.replace(old, new), skip_bad_rows=True)


def test_a_broken_triangle_is_solved_without_the_guarantee():
    instance = loaded(CLEAN.replace("4.5", "20"))
    assert noted(instance, "from 'A' to 'NA' it is shorter by way of '007'")
    result = solve("median-forest", instance, "swap", k=1)
    assert (result.open, result.cost, result.guarantee.factor) == (["007"], 8, 1)  # Proved.
    assert solve("median-forest", instance, "swap", k=1, bound=False).guarantee is None


@pytest.mark.parametrize(
    "text",
    [
        "from,to,length\nA,B,1.5\nB,C,2\nA,C,9\nC,D,1",
        "Von;Nach;Entfernung (km)\nA;B;1,5\nB;C;2\nA;C;9\nC;D;1",
        "source,target,weight\nA,B,1.5\nB,A,1.5\nB,C,2\nB,C,7\nC,D,1\nD,D,0",
        "from, to, length\nA, B, 1.5\nB, C, 2\nA, C, 9\nC, D, 1",
        "A B 1.5\nB C 2\nA C 9\nC D 1",
    ],
)
def test_links_give_shortest_paths(text):
    graph = nx.Graph()
    graph.add_weighted_edges_from([("A", "B", 1.5), ("B", "C", 2), ("A", "C", 9), ("C", "D", 1)])
    instance = loaded(text)
    assert instance.ids == tuple(graph)
    np.testing.assert_array_equal(instance.metric.matrix(), nx.floyd_warshall_numpy(graph))


def test_numbered_and_unweighted_links():
    instance = loaded("u,v\n10,2\n2,1")
    assert (instance.ids, instance.metric.pairs(0, 2)) == (("1", "2", "10"), 2)
    assert noted(loaded("from,to\nUlm,Bonn\nulm,Bonn"), "Row 3: 'ulm' and 'Ulm' are taken as two")
    assert noted(instance, "every link is 1 long")
    assert loaded("1 2 5\n2 3 4\n3 4 1\n4 1 2\n1 3 9", format="edges").metric.pairs(0, 2) == 3
    assert loaded("p,q,r\na,b,4", columns={"from": "p", "to": "q", "length": "r"}).ids == ("a", "b")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,B,1\nC,D,1\nD,E,1", "No way leads from 'C' to 'A', 'B'"),
        ("A,B,1\nB,,2", "Row 3, column 'to': the cell is empty"),
        ("A,B,1\nB,C,-2", "Row 3, column 'length': the length -2 is negative"),
    ],
)
def test_flawed_links_are_refused(rows, words):
    assert words in refusal("from,to,length\n" + rows)


@pytest.mark.parametrize("diagonal", ["0", "", "-"])
@pytest.mark.parametrize("part", ["all", "lower", "upper"])
@pytest.mark.parametrize(("above", "beside"), [(1, 1), (1, 0), (0, 1), (0, 0)])
def test_labels_on_any_side_of_any_part(above, beside, part, diagonal):
    matrix = [[0, 12, 20, 31], [12, 0, 9, 22], [20, 9, 0, 14], [31, 22, 14, 0]]
    cells = np.array(matrix, str)
    cells[np.tri(4, dtype=bool).T if part == "lower" else np.tri(4) * (part == "upper") > 0] = ""
    np.fill_diagonal(cells, diagonal)
    text = pd.DataFrame(cells, [*"ABCD"], [*"ABCD"]).to_csv(header=bool(above), index=bool(beside))
    if part != "all" and not (diagonal or beside):
        pytest.skip("One row is empty, so nothing tells that there are four.")
    assert loaded(text).metric.matrix().tolist() == matrix


def test_numbers_as_labels_around_an_empty_diagonal():
    instance = loaded(",101,108,115\n101,,68.1,45.3\n108,68.1,,57.4\n115,45.3,57.4,")
    assert instance.ids == ("101", "108", "115")


@pytest.mark.parametrize(("symmetric", "length"), [(None, 4), ("mean", 4), ("min", 3), ("max", 5)])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("007,3,", "007,5,"),
        "from,to,length\nA,B,3\nB,A,5",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n9999 3\n5 9999",
    ],
    ids=["matrix", "links", "TSPLIB"],
)
def test_two_directions_become_one_on_request(text, symmetric, length):
    instance = loaded(text, symmetric=symmetric)
    assert instance.metric.pairs(0, 1) == instance.metric.pairs(1, 0) == length
    assert instance.travel.pairs([0, 1], [1, 0]).tolist() == ([length] * 2 if symmetric else [3, 5])
    assert noted(instance, "3 there and 5 back")


@pytest.mark.parametrize(
    "gap", ["NA", "null", "", "inf", "-1", "9999", "99999", "1e20", "2147483647"]
)
def test_no_direct_way(gap):
    instance = loaded(f",a,b,c,d\na,0,5,7,{gap}\nb,5,0,4,6\nc,7,4,0,3\nd,{gap},6,3,0")
    assert instance.metric.pairs(0, 3) == 10
    assert noted(instance, "There is no route from 'a' to 'd'" if gap else "No distance is given")
    assert instance.travel.pairs(0, 3) == (np.inf if gap else 10)
    assert loaded(f"from,to,km\na,b,5\nb,c,4\na,c,{gap}").metric.pairs(0, 2) == 9


@pytest.mark.parametrize("far", [999, 100_000, 10**9])
def test_a_large_number_that_is_the_only_way_is_a_distance(far):
    instance = loaded(f",a,b,c\na,0,5,{far}\nb,5,0,{far}\nc,{far},{far},0")
    assert instance.metric.pairs(0, 2) == far and noted(instance, "is taken as a distance")
    assert loaded(f"from,to,km\na,b,5\nb,c,{far}").metric.pairs(1, 2) == far


def test_points_that_cannot_be_reached_are_named():
    text = ",a,b,c\na,0,5,NA\nb,5,0,NA\nc,NA,NA,0"
    assert noted(loaded(text), "No way leads from 'a' to 'c'")
    assert remedied(text, "leave out 1 unreachable point").ids == ("a", "b")


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,lat,lon\nA,0,61,95,50,8\nB,61,0,77,51,8\nC,95,77,0,50,9",
        "name,lat,lon,A,B,C\nA,50,8,0,61,95\nB,51,8,61,0,77\nC,50,9,95,77,0",
        "id,lat,lon,d1,d2,d3\nA,50,8,0,61,95\nB,51,8,61,0,77\nC,50,9,95,77,0",
    ],
)
def test_positions_beside_a_matrix_only_draw(text):
    for instance in loaded(text), read(scenario_json(loaded(text))):
        assert instance.positions.tolist() == [[50, 8], [51, 8], [50, 9]]
        assert (instance.metric.pairs(0, 2), instance.geographic, instance.unit) == (95, True, "")


@pytest.mark.parametrize(
    ("old", "new"), [("\nShop", "\nShpo"), ("\nYard", "\nTotal,1,2,3,4,,\nYard")]
)
def test_one_odd_row_does_not_turn_a_matrix_into_points(old, new):
    text = (FAULTS / "matrix-with-positions.csv").read_text().replace(old, new)
    assert "the matrix has a row but no column" in refusal(text, skip_bad_rows=True)


def test_a_column_of_numbers_is_never_passed_over_for_ones():
    assert loaded("from,to,zeit\nA,B,5").metric.pairs(0, 1) == 5
    assert remedied("from,to,car,bike\nA,B,5,9", "take 'bike'").metric.pairs(0, 1) == 9
