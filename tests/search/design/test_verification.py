import pytest
from verification.edited_designs import judge_edit


@pytest.mark.long
@pytest.mark.parametrize("first", [20, 40])
def test_random_edits_never_pass_falsely(first):
    verdicts = [judge_edit(seed)[0] for seed in range(first, first + 20)]
    assert "FALSE PASS" not in verdicts and {"passes rightly", "fails rightly"} <= set(verdicts)


@pytest.mark.long
def test_the_campaign_can_find_a_false_pass(monkeypatch):
    assert judge_edit(0)[0] != "FALSE PASS"  # which also makes the design, with every rule
    monkeypatch.setattr("trusstopo.rules.struts.Struts.checks", lambda *_: iter(()))
    assert any(judge_edit(seed)[0] == "FALSE PASS" for seed in range(20))
