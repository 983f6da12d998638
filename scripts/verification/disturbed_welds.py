"""Sound welded trusses that are weakened or disturbed, with `analyse` held against the judge."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from verification.catalogues import as_list, listed, look_up
from verification.design_judge import SLACK, utilisations
from verification.given_truss import GivenTruss
from verification.structure import Structure

import trusstopo
from trusstopo.analysing import Analysis

FAULTS = {"FALSE PASS", "MISREPORTED"}


def _nearby_section(truss: GivenTruss, name: str, rng: np.random.Generator) -> str:
    catalogues, length = truss.tables["section"]["catalogue"], truss.tables["units"]["length"]
    area = look_up(name, catalogues, length).area
    others = sorted(
        (abs(np.log(section.area / area)), other + " cold" * catalogue.endswith("-cold"))
        for catalogue in as_list(catalogues)
        for other, section in listed(catalogue, length).items()
    )
    return others[rng.integers(1, 13)][1]


def _one_section(truss: GivenTruss, rng: np.random.Generator) -> GivenTruss:
    names = list(truss.sections)
    k = rng.integers(len(names))
    names[k] = _nearby_section(truss, names[k], rng)
    return replace(truss, sections=tuple(names))


def _all_of_a_section(truss: GivenTruss, rng: np.random.Generator) -> GivenTruss:
    old = str(rng.choice(sorted(set(truss.sections))))
    new = _nearby_section(truss, old, rng)
    return replace(truss, sections=tuple(new if own == old else own for own in truss.sections))


def _joint_moved(truss: GivenTruss, rng: np.random.Generator) -> GivenTruss:
    """Along the span, and sometimes across it too. Loaded and supported joints stay."""
    s = Structure(truss.tables, truss)
    staying = set(s.supported).union(*(state.loaded for state in s.states()))
    free = sorted(set(range(len(truss.nodes))) - staying)
    reach = np.linalg.norm(np.diff(truss.nodes[truss.bars], axis=1), axis=2).min()
    nodes = truss.nodes.copy()
    nodes[rng.choice(free)] += reach * rng.normal(size=2) * [0.15, 0.08 * rng.integers(2)]
    return replace(truss, nodes=nodes)


def _hold_changed(truss: GivenTruss, rng: np.random.Generator) -> GivenTruss:
    """One is dropped, or moved to another joint."""
    dropped = {int(rng.choice(sorted(truss.held)[-3:]))}
    added = rng.integers(len(truss.nodes), size=rng.integers(2)).tolist()
    return replace(truss, held=(truss.held - dropped) | set(added))


EDITS = {
    "one section": _one_section,
    "all of a section": _all_of_a_section,
    "a joint moved": _joint_moved,
    "a hold changed": _hold_changed,
}


def disturbed(truss: GivenTruss, seed: int) -> tuple[GivenTruss, str]:
    """The loads change too, and the rules that would fail most edits at once are lifted, so that
    the joints and the buckling decide."""
    rng = np.random.default_rng([seed, 59])
    factor = rng.uniform(0.6, 1.02)
    tables = {key: own for key, own in truss.tables.items() if key != "displacement_limits"}
    tables["section"] = {"catalogue": tables["section"]["catalogue"]}
    tables["design"] = {key: own for key, own in tables["design"].items() if key != "symmetry"}
    tables["loads"] = [
        own | {"per_length": [factor * part for part in own["per_length"]]}
        for own in tables["loads"]
    ]
    truss = replace(truss, tables=tables)
    ways = rng.choice(list(EDITS), size=rng.integers(1, 3)).tolist()
    for way in ways:
        truss = EDITS[way](truss, rng)
    return truss, f"{' and '.join(ways)}, at {factor:.3f} of the loads"


def analysed(truss: GivenTruss) -> Analysis:
    with TemporaryDirectory() as folder:
        return trusstopo.analyse(trusstopo.Problem(**truss.tables), truss.save(Path(folder)))


def verdict_on(truss: GivenTruss) -> tuple[str, str]:
    """That of `analyse` beside the judge's, with the reason."""
    try:
        analysis = analysed(truss)
    except trusstopo.TrussError as error:
        return "refused", str(error)
    shares = utilisations(truss.tables, analysis.result)
    broken = {rule: f"{rule} {own:.6g}" for rule, own in shares.items() if not own <= SLACK}
    reasons = ", ".join(broken.values())
    misreported = [own for rule, own in broken.items() if rule.startswith("reported")]
    if analysis.passes and len(broken) > len(misreported):
        return "FALSE PASS", reasons
    if misreported:
        return "MISREPORTED", ", ".join(misreported)
    if analysis.passes or broken:
        return "passes rightly" if analysis.passes else "fails rightly", reasons
    return "fails on other grounds", " ".join(analysis.result.warnings)
