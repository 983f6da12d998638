"""What refinement and simplification gain, and what they take.

scripts/bench refinement
"""

import trusstopo

for name in ("cantilever-20x10", "l-shape", "half-wheel", "steel-bridge", "bracket-3d"):
    problem = trusstopo.load(name)
    before = trusstopo.solve(problem)
    after = trusstopo.refine(problem, before)
    print(
        f"{name:18}{before.objective:10.5f} with {len(before.bars):3} "
        f"bars -> {after.objective:10.5f} with "
        f"{len(after.bars):3} ({after.objective / before.objective - 1:+.2%}), "
        f"{after.status}, {after.seconds:.1f} s",
        flush=True,
    )
curve = trusstopo.tradeoff(trusstopo.load("cantilever-20x10"))
print(f"cantilever-20x10, simplified in {curve[0].seconds:.0f} s:")
for truss in curve:
    print(
        f"{len(truss.bars):6} bars "
        f"{truss.objective / truss.start_objective - 1:+8.2%}  {truss.status}"
    )
