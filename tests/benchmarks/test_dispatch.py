from benchmarks.dispatch import greedy
from benchmarks.dispatch.sets import read
from engine.solving.budget import Budget, Silent
from tests.dispatch_days import asked, day_of, line, vehicle

FILE = """nVehicles: 3
Capacity: [ 1 1 18  1 2 17  2 1 20  3 1 20 ]
Inventory: [ 6 4 ]  Price: [ 300 200 ]  Size: [ 1.5 2 ]  MaxDebt: [ 1000 ]
DealersInfo: [ 1 1 2 1 ]
Demand2d : [ 1 1 2 4 -3 ]
"""


def test_a_public_file_is_read_as_tables(tmp_path):
    (tmp_path / "day.dat").write_text(FILE, "utf-8-sig")
    tables = read(tmp_path / "day.dat")
    assert tables["orders"] == [{"line": "L1", "site": "R1-D1", "product": "S2", "quantity": 4, "due": -3}]
    assert tables["products"][1] == {"product": "S2", "size": 2, "price": 200, "stock": 4}
    assert [(row["vehicle"], row["count"]) for row in tables["fleet"]] == [("T35", 1), ("T20", 2)]


def test_the_papers_greedy_takes_the_line_that_earns_most_in_all_not_the_latest():
    day = day_of([line("late", "A", 1, -1), line("many", "A", 10)], vehicle("van", 1, 10))
    assert greedy.solve(asked(day), Budget(), Silent()).plan.quantities() == {"many": 10}
