import re
from dataclasses import replace

from helpers import HOSTILE
from shared.fabricated import welded_girder

from trusstopo.io.write import fabrication, views
from trusstopo.io.write.summary import caption
from trusstopo.solution import Progress


def words(result):
    return " ".join(str(result).split())


def test_the_summary_gives_cost_members_holds_and_joints():
    text = words(welded_girder())
    for due in (
        "cost 3611: steel 2453, paint 478, members 560, lateral supports 120 mass 2453 kg bars 23",
        "members 14, under 8 marks",
        "nodes 1-7, 10 (bought: 10); the largest force is 2500 N, at node 10",
        "out of plane it buckles sideways at 2.35 times the loads",
        "2 checked; the worst is 0.93: N at node 3, chord face, roof",
        "NOT COVERED by the code: node 4 not checked at the supports: node 1",
        "up to 22 MPa, in bar 23; for information only",
    ):
        assert due in text


def test_a_cost_is_never_taken_for_a_volume():
    result = welded_girder()
    history = (Progress("search", 1, 23, 1, 3600.0, 0.0),)
    result = replace(result, history=history, ideal_volume=result.volume / 2)
    assert views.convergence(result) == ([("search", 3600.0)], "least cost so far")
    assert caption(result) == "cost 3611, mass 2453 kg, 14 members"
    assert "this is 2.00 times that" in words(result)


def test_the_tables_are_in_handy_units():
    result = welded_girder()
    assert fabrication.cost_table(result)[1] == ["steel", "2453", "68%"]
    assert fabrication.member_table(result)[1] == ["M1", "SHS 150x150x8", "36", "1-6", "5"]
    held = ["10", "bought", "2500", "400,000", "2,000,000", "120"]
    assert fabrication.hold_table(result)[-1][:6] == held
    assert fabrication.joint_table(result)[2][:6] == ["2", "K", "1, 2", "20", "-11", "0.50"]


def test_the_report_has_the_tables_and_shows_a_failed_joint_and_text_as_text():
    result = welded_girder()
    result = replace(result, joints=(*result.joints, result.joints[1]._replace(case=HOSTILE)))
    page = result.save(".", "html")[0].read_text("utf-8")
    tables = dict(re.findall(r'<table id="(\w+)">(.*?)</table>', page))
    counts = [tables[name].count("<tr") for name in ("cost", "members", "holds", "joints")]
    assert counts == [6, 15, 9, 6] and HOSTILE not in tables["joints"]
    assert re.findall(r'class="over"><td>(\d+)', tables["joints"]) == ["4"]
