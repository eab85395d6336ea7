"""An imported stress, as rows of a summary and as a table of result.json."""

from collections.abc import Iterator, Mapping
from typing import Any

from femcrack.arrays import COMPONENTS
from femcrack.geometry.cad import point_text
from femcrack.results.text import Section
from femcrack.stress.imported.record import ImportedStress
from femcrack.units import MM, MPA

_MOST_LISTED = 6


def imported_sections(stresses: Mapping[str, ImportedStress]) -> list[Section]:
    return [imported_section(name, each) for name, each in stresses.items()]


def imported_section(name: str, stress: ImportedStress) -> Section:
    return Section(f"Imported stress of {name!r}", list(_rows(stress)))


def instant_name(stress: ImportedStress, instant: int) -> str:
    return "step {}, time {:g}".format(*stress.instants[instant])


def _rows(stress: ImportedStress) -> Iterator[tuple[str, str]]:
    count = len(stress.instants)
    told = [instant_name(stress, instant) for instant in range(count)]
    if count > _MOST_LISTED:
        told = [f"{count} instants, from {told[0]} to {told[-1]}"]
    yield "file", f"{stress.file}: {stress.nodes:,} nodes; {stress.cells}"
    yield "cycle" if count > 1 else "taken at", "; ".join(told)
    sides = (stress.bounds[1] - stress.bounds[0]) / MM
    yield "size", " × ".join(f"{side:.5g}" for side in sides) + " mm"
    place = point_text(stress.principal_at.round(6))
    yield "maximum principal stress", f"{stress.principal / MPA:.6g} MPa, at {place}"
    yield "maximum von Mises stress", f"{stress.von_mises / MPA:.6g} MPa"
    ranges = (
        f"{name} " + " to ".join(dict.fromkeys(f"{x:z.6g}" for x in ends / MPA))
        for name, ends in zip(COMPONENTS, stress.extremes.T, strict=True)
    )
    yield "components, MPa", "; ".join(ranges)
    yield (
        "surface",
        f"{stress.free_share:.0%} free of traction; {stress.matched_share:.0%} the body's",
    )
    if (site := stress.site) is not None:
        yield (
            "at the crack",
            f"cells of {site.cell_size / MM:.3g} mm, so {site.along} is "
            f"{site.reach / site.cell_size:.2g} cells; the stress changes by {site.change:.0%} "
            f"across one; the surface has a traction of {site.traction:.1%} of it",
        )


def imported_table(stress: ImportedStress) -> dict[str, Any]:
    site = stress.site
    return {
        "file": stress.file,
        "nodes": stress.nodes,
        "cells": stress.cells,
        "instants": [{"step": step, "time": time} for step, time in stress.instants],
        "bounds_mm": stress.bounds / MM,
        "max_principal_MPa": stress.principal / MPA,
        "max_principal_at_mm": stress.principal_at / MM,
        "max_von_mises_MPa": stress.von_mises / MPA,
        "extremes_MPa": dict(zip(COMPONENTS, stress.extremes.T / MPA, strict=True)),
        "free_share": stress.free_share,
        "matched_share": stress.matched_share,
        "site": site
        and {
            "along": site.along,
            "cell_size_mm": site.cell_size / MM,
            "change": site.change,
            "traction": site.traction,
        },
    }
