"""The screen gives the check's verdict, and slopes that a program can follow."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq
from shared import sideways

from trusstopo.rules.batch import Batch
from trusstopo.rules.lateral_bars import Needs, resistances
from trusstopo.rules.lateral_buckling import LateralBuckling
from trusstopo.rules.lateral_screen import CAP, FAR
from trusstopo.structure.lateral_supports import bought_holds, holds_of

RULE = LateralBuckling()
reference = cache(sideways.reference)


def variants(truss, count, step, rng):
    moves = rng.normal(size=(count, *truss.nodes.shape)) * (holds_of(truss).stiffness == 0)[:, None]
    moves[0] = 0
    picks, bought = (np.tile(each, (count, 1)) for each in (truss.picks, bought_holds(truss)))
    return Batch(truss, truss.ground.sections.combined, truss.nodes + step * moves, picks, bought)


def checked(batch, k):
    sections = batch.catalogue.part(batch.picks[k])
    changes = {"nodes": batch.nodes[k], "areas": sections.areas, "bought": batch.bought[k]}
    truss = replace(batch.layout, given_sections=sections, forces=batch._response[1][k], **changes)
    return max(check.utilisation for check in RULE.checks(truss))


@pytest.mark.parametrize("rule", ["en1993", "aisc360", "euler"])
@pytest.mark.parametrize("name", sideways.WELDED)
def test_the_screen_and_the_check_agree(name, rule):
    truss = reference(name)
    ground = replace(truss.ground, stated=truss.ground.stated | {"buckling.rule": rule})
    rng = np.random.default_rng(0)
    batch = variants(replace(truss, ground=ground), 24, 0.05, rng)
    batch.picks[1:] += rng.integers(-4, 9, batch.picks[1:].shape) * (rng.random((23, 1)) < 0.7)
    batch.bought[1:] ^= rng.random(batch.bought[1:].shape) < 0.1
    screened = RULE.screen(batch).max(axis=1)
    exact = np.array([checked(batch, k) for k in range(len(batch))])
    assert np.isfinite(screened).all() and (exact > 1).any() and (exact < 1).any()
    assert ((screened > 1) == (exact > 1))[np.abs(exact - 1) > 1e-3].all()


@pytest.mark.parametrize("name", sideways.WELDED)
def test_the_screen_reaches_1_with_the_check_and_grows_beyond(name):
    truss = reference(name)

    def loaded(times):
        return replace(truss, forces=times * truss.forces)

    def screened(times):
        return RULE.screen(Batch.of(loaded(times))).max()

    limit = brentq(lambda times: next(RULE.checks(loaded(times))).utilisation - 1, 0.9, 1.2)
    assert screened(0.9998 * limit) < 1 < screened(1.0002 * limit)
    assert (np.diff([screened(times * limit) for times in (0.95, 1, 1.05, 1.2, 1.5)]) > 0).all()


@pytest.mark.parametrize("name", sideways.WELDED)
def test_a_local_batch_has_the_slopes_of_whole_solutions(name):
    batch = replace(variants(reference(name), 5, 1e-5, np.random.default_rng(1)), is_local=True)
    local = RULE.screen(batch)
    whole = np.vstack([RULE.screen(batch.part([k])) for k in range(len(batch))])
    assert np.abs(local - whole).max() < 2e-3 * np.abs(whole - whole[0]).max()
    worst = RULE.screen(replace(batch, is_local=False)).max(axis=1)
    assert worst == pytest.approx(whole.max(axis=1), 1e-6)


@pytest.mark.parametrize("is_local", [False, True])
def test_a_mechanism_gets_the_cap_in_every_row(is_local):
    batch = variants(reference("girder-36"), 2, 1e-6, np.random.default_rng(0))
    batch.bought[:] = False
    assert RULE.screen(replace(batch, is_local=is_local)).tolist() == [[CAP, CAP]] * 2


def test_a_case_without_struts_is_far_from_its_limit():
    truss = reference("girder-36")
    assert (RULE.screen(Batch.of(replace(truss, forces=np.abs(truss.forces)))) == FAR).all()


@pytest.mark.parametrize("rule", ["en1993", "aisc360", "euler"])
def test_the_needed_factor_gives_a_strut_just_its_force(rule):
    truss = reference("warehouse-30")
    ground = replace(truss.ground, stated=truss.ground.stated | {"buckling.rule": rule})
    sections = ground.sections.combined
    materials = truss.materials.part(np.zeros(len(sections.areas), int))
    needs = Needs.of(ground, materials, sections)
    pushes = np.linspace(1e-4, 0.999, 97)[:, None] * needs.plateaus
    factors = needs.factors(np.arange(len(sections.areas))[:, None], pushes[..., None])[0]
    shares = resistances(ground, materials, sections, factors * pushes) / pushes
    assert shares.min() > 0.9998 and shares.max() < 1.001


@pytest.mark.parametrize("is_local", [False, True])
def test_a_variant_with_a_bar_of_no_length_gets_the_cap(is_local):
    batch = variants(reference("girder-36"), 2, 1e-6, np.random.default_rng(0))
    batch.nodes[:, 8] = batch.nodes[:, 7]
    with np.errstate(all="ignore"):
        assert (RULE.screen(replace(batch, is_local=is_local)).max(axis=1) == CAP).all()
