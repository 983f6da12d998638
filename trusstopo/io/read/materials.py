"""Read a problem's [material] and its named [materials], and what a group changes of them."""

from collections.abc import Collection

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.materials import Ends, Factor, Material, Stance, severest

SHARED = ("young", "tension", "density")  # every material in use has each, or none has


def _factor(table: Table, default: Factor) -> Factor:
    if "resistance_factor" in table and "safety_factor" in table:
        raise InputError("has resistance_factor and safety_factor; keep one")
    if "safety_factor" in table:
        return Factor(table["safety_factor"], divides=True, is_stated=True)
    if "resistance_factor" in table:
        return Factor(table["resistance_factor"], is_stated=True)
    return default


def _ends(entry: Table, ends: Ends, axes: int) -> Ends:
    """A length factor holds out of the plane too, unless its table gives another for that."""
    if "lateral_length_factor" in entry and axes == 3:
        raise InputError("lateral_length_factor is for a plane truss; give length_factor")
    if "turned" in entry and axes == 3:
        raise InputError("turned is for a plane truss; remove it")
    exists = "section" in entry or "area" in entry
    lateral: float = entry.get("length_factor", ends.lateral_length_factor)
    return Ends(
        entry.get("length_factor", ends.length_factor),
        entry.get("lateral_length_factor", lateral),
        entry.get("net_factor", ends.net_factor),
        Stance(entry.get("turned", Stance.UNKNOWN if exists else Stance.FREE)),
    )


def _record(name: str, table: Table, factor: Factor, strut_factor: Factor, ends: Ends) -> Material:
    return Material(
        young=table.get("young"),
        density=table.get("density"),
        tension=table.get("tension"),
        compression=table.get("compression", table.get("tension")),
        factor=factor,
        strut_factor=strut_factor,
        ultimate=table.get("ultimate"),
        expansion=table.get("expansion"),
        name=name,
        grade=table.get("grade", ""),
        thicknesses=table.get("thicknesses", ()),
        ends=ends,
    )


class StatedMaterials:
    """The materials by their names, of which that of [material] is empty."""

    def __init__(self, tables: Tables, axes: int) -> None:
        self.tables = tables
        self.axes = axes
        self.stated = tables.materials()
        common = struts = Factor()
        ends = Ends()
        with tables.faults.at("material"):
            common = _factor(self.stated[""], common)
        with tables.faults.at("buckling"):
            struts = _factor(tables.values("buckling"), struts)
        with tables.faults.at("buckling"):
            ends = _ends(tables.values("buckling") | tables.values("section"), ends, axes)
        self.records = {}
        for name, table in self.stated.items():
            factor = common
            if name:
                with tables.faults.at(f"materials.{name}"):
                    factor = _factor(table, common)
            strut_factor = struts if struts.is_stated and not name else severest(struts, factor)
            self.records[name] = _record(name, table, factor, strut_factor, ends)

    def _named(self, name: str) -> Material:
        known = {other.casefold(): record for other, record in self.records.items()}
        if name.casefold() in known or not self.tables.are_valid("materials"):
            return known.get(name.casefold(), known[""])
        names = list(filter(None, self.records))
        mend = suggestion(name, names) if names else f"add a table [materials.{name}]"
        raise InputError(f"there is no material '{name}'; {mend}")

    def of_group(self, entry: Table) -> Material:
        """The compression limit follows that in tension, unless the material states one."""
        material = self._named(entry.get("material", ""))
        tension = entry.get("tension", material.tension)
        compression = self.stated[material.name].get("compression", tension)
        # A weaker steel has a lower tensile strength too, though by a lesser share.
        kept = min(1.0, tension / material.tension) if tension and material.tension else 1.0
        return material._replace(
            ultimate=material.ultimate and kept * material.ultimate,
            tension=tension,
            compression=entry.get("compression", compression),
            thicknesses=() if "tension" in entry else material.thicknesses,
            ends=_ends(entry, material.ends, self.axes),
        )

    def checked(self, records: list[Material], rows: Collection[int]) -> tuple[Material, ...]:
        """Check the records, of which the bars have these rows and the first is [material]."""
        first, *others = records
        is_blank = not any(getattr(first, key) for key in SHARED)
        if is_blank and 0 not in rows:
            used = others
            # The first record sets the scales and the whole truss's factor. It stays without
            # limits, so that a bar which is not listed cannot pass as made of it.
            first = first._replace(
                young=others[0].young,
                density=others[0].density,
                factor=severest(*(other.factor for other in others)),
                strut_factor=severest(*(other.strut_factor for other in others)),
            )
        else:
            used = records
        if not self.tables.faults.found:
            self._require_alike(used, [records[row] for row in rows])
        self._warn(used)
        return (first, *others)

    def _require_alike(self, used: list[Material], of_bars: list[Material]) -> None:
        if not any(material.name for material in used):
            return
        for key in SHARED:
            among = of_bars if key == "tension" else used
            having = [material.key for material in among if getattr(material, key)]
            lacking = [material.key for material in among if not getattr(material, key)]
            for place in dict.fromkeys(lacking if having else []):
                cause = f"missing, though [{having[0]}] has one; each material in use needs it"
                self.tables.faults.add(f"{place}.{key}", cause)

    def _warn(self, used: list[Material]) -> None:
        tables = self.tables
        by_name = {material.name: material for material in used}
        tables.safety_warnings += [
            f'[{material.key}] is not used; give a group material = "{name}".'
            for name, material in self.records.items()
            if name and name not in by_name
        ]
        if tables.values("buckling").get("rule") != "aisc360":
            return
        stated = {each.factor.divides: each for each in used if each.factor.is_stated}
        if len(stated) > 1:
            tables.safety_warnings.append(
                f"[{stated[False].key}] has the resistance factor of LRFD, and "
                f"[{stated[True].key}] the safety factor of ASD. The loads can suit only one."
            )
        for material in (each for each in by_name.values() if not each.factor.is_stated):
            has_struts = material.strut_factor.is_stated
            unfactored = "the stress limits are" if has_struts else "every resistance is"
            tables.safety_warnings.append(
                f"[{material.key}] gives no factor, so {unfactored} nominal, which AISC 360 does "
                "not allow. Add resistance_factor = 0.9 for LRFD or safety_factor = 1.67 for ASD, "
                "and give tension as the yield stress: a factor put into it does not reach a "
                "slender strut."
            )
