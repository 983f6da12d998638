from dataclasses import replace

from helpers import solved

from trusstopo.io.write.views import convergence


def test_the_convergence_is_that_of_the_solve_that_gave_the_result():
    result = solved("B-10", "stress")
    lost = [step._replace(round=99, objective=1e15, gap=1e15) for step in result.history[-3:]]
    steps = convergence(replace(result, history=(*result.history, *lost)))[0]
    assert steps[-1][0] == "elastic" and steps[-1][1] < 1e-8
