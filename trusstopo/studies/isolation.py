"""Each case is solved in a process of its own, so that a crash or a kill costs that case alone."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from trusstopo.errors import InfeasibleError, TrussError
from trusstopo.io.result_file import json_text
from trusstopo.io.write.summary import objective_name
from trusstopo.linalg.threads import CORES
from trusstopo.models.kinds import DESIGN
from trusstopo.problem import Problem
from trusstopo.processes import end_with
from trusstopo.result import Result
from trusstopo.solution import units_of
from trusstopo.solving import design, solve

Row = dict[str, Any]
FIGURES = ("status", "objective", "lower_bound", "volume", "mass", "bars", "candidates", "seconds")
COLUMNS = (*FIGURES, "message", "result", "quantity", "value")


def failure(message: object, status: str = "failed") -> Row:
    return {"status": status, "message": " ".join(str(message).split())}


def solve_apart(task: bytes) -> Row:
    """Solve a pickled problem and its options in a new process. Any executor can run this."""
    home = str(Path(__file__).parents[2])
    imports = f"import sys; sys.path.insert(0, {home!r}); from {__name__} import serve"
    code = f"{imports}; serve({os.getpid()})"
    # The cases fill the cores between them.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", CORES: "1"}
    done = subprocess.run(
        [sys.executable, "-P", "-c", code], input=task, capture_output=True, env=environment
    )
    if done.returncode == 0:
        return json.loads(done.stdout.splitlines()[-1])
    last_words = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
    cause = f"was killed by signal {-done.returncode}" if done.returncode < 0 else "crashed"
    return failure(" ".join([f"the solver's process {cause}", *last_words]))


def _outcome(problem: Problem, model: Any, refine: bool, time_limit: float | None) -> Result:
    if str(model).strip().lower() == DESIGN.name:
        return design(problem, time_limit=time_limit)
    return solve(problem, model, refine=refine, time_limit=time_limit)


def _measure(result: Result) -> tuple[str, float]:
    """Return the heading and the value that the study's plot shows for this result."""
    units = units_of(result)
    name = objective_name(result)
    if result.cost is not None:
        return name, result.objective
    if result.sections is not None and result.mass is not None:
        factor, heading = units.handy_heading("mass", "mass")
        return heading, factor * result.mass
    return units.heading(name, "work" if name == "compliance" else "volume"), result.objective


def serve(parent: int) -> None:
    end_with(parent)
    problem, options = pickle.load(sys.stdin.buffer)
    try:
        result = _outcome(problem, **options)
    except TrussError as error:
        row = failure(error, "infeasible" if isinstance(error, InfeasibleError) else "failed")
    else:
        row = {key: getattr(result, key) for key in FIGURES}
        row["quantity"], row["value"] = _measure(result)
        row |= {"bars": len(result.bars), "result": json_text(result)}
    print(json.dumps(row))
