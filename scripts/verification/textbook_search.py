"""The cheapest textbook girder that the judge passes, as a yardstick for the design search.

Each chord has one section and the web has two. Trusses are tried from the cheapest up, and each
test is made only when a truss that awaits it is the cheapest left. Sections are chosen for fixed
forces, and the whole judge has the last word.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from verification.catalogues import as_list, listed
from verification.cost_judge import price_per_length
from verification.design_judge import design_faults
from verification.given_truss import GivenTruss
from verification.stated_bars import Bar
from verification.stated_tubes import Brace, Chord, Tube, tube_of
from verification.structure import Structure
from verification.textbook_layouts import Form, Girders, Layout
from verification.textbook_sizing import Girder
from verification.weld_judge import code_of

Tables = dict[str, Any]


class Found(NamedTuple):
    cost: float
    truss: GivenTruss
    form: Form


def _stock(tables: Tables, layout: Layout) -> dict[str, Tube]:
    """The sections that the joint rule covers, from the cheapest."""
    names = [
        name + " cold" * catalogue.endswith("-cold")
        for catalogue in as_list(tables["section"]["catalogue"])
        for name in listed(catalogue, tables["units"]["length"])
    ]
    bars = np.array(layout.braces)
    s = Structure(tables, GivenTruss(tables, layout.nodes, bars, (names[0],) * len(bars)))
    found = []
    for name in names:
        bar = Bar(s.tables, {}, name, math.nan, 1.0, True)
        tube = tube_of(bar.section, bar.material, bar.stance.is_turned)
        if tube is None:
            continue
        limits = code_of(s).limits(Chord(tube), Brace(tube, 1, 0), False)
        is_thick = bar.section.thinnest >= s.tables["section"].get("least_wall", 0)
        if is_thick and all(
            low <= own <= high for key, low, own, high in limits if "ratio" not in key
        ):
            found.append((sum(price_per_length(s, bar).values()), name, tube))
    return {name: tube for _, name, tube in sorted(found)}


def _cheapest(girders: list[Girder], seconds: float) -> Iterator[Found]:
    order = count()
    queue = [(0.0, next(order), girder.begin, girder) for girder in girders]
    end = time.process_time() + seconds
    while queue and time.process_time() < end:
        price, _, step, girder = heapq.heappop(queue)
        if not isinstance(step, GivenTruss):
            for least, following in step():
                heapq.heappush(queue, (least, next(order), following, girder))
        elif not design_faults(step.tables, step):
            yield Found(price, step, girder.form)


def textbook_girder(
    tables: Tables,
    accepts: Callable[[GivenTruss], bool] = lambda _: True,
    depths: int = 4,
    choices: int = 5,
    seconds: float = 30,
) -> Found | None:
    """The cheapest that a second check `accepts` too. It tries so many depths for each form, then
    finer ones beside the best, with about `choices` sections for each part. Each of the two rounds
    gives up after `seconds` of work."""
    shapes = Girders(tables)
    forms = list(shapes.forms(depths))
    if not forms or "catalogue" not in tables["section"]:
        return None
    stock = _stock(tables, shapes.layout(forms[0]))

    def cheapest(forms: list[Form]) -> Found | None:
        girders = [Girder(tables, own, shapes.layout(own), stock, choices) for own in forms]
        return next((own for own in _cheapest(girders, seconds) if accepts(own.truss)), None)

    if not stock or not (rough := cheapest(forms)):
        return None
    near = rough.form.depth + np.arange(1 - depths, depths) / depths**2
    return cheapest([rough.form._replace(depth=own) for own in near[near < 1 + 1e-9]]) or rough
