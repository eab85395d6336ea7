"""Seeded 3D growths: python benchmarks/growth_to_failure.py [FOLDER] [SEED ...]

FOLDER holds the real parts, as for real_parts.py; without it their seeds are skipped. A seed's
figures replace its own in the record, and the others stay. All fifty take hours.
"""

import json
import shutil
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
from record import RESULTS, record

import femcrack as fc
from femcrack.results.summary import greatest_k
from femcrack.units import SI

SEEDS = range(50)
ENDS = ("fracture", "net_section_yield", "separation", "no_growth")
STEEL = fc.Material(youngs_modulus="205 GPa", poisson_ratio=0.3)
PULL = fc.Tension("100 MPa")
REAL_PARTS = sorted(Path(__file__).parent.glob("real_parts/*.toml"))
METHOD = (
    "`benchmarks/growth_to_failure.py`: each seed draws a body, its cracks, a load, a Paris "
    "exponent, and a toughness of 2 to 3.5 times the initial K. A third of the cracks may turn. "
    "One seed in five takes a real part, with its crack at the hot spot. None is drawn again, and "
    "all settings are the defaults."
)


def mm(*lengths):
    return [SI(1e-3 * each) for each in lengths]


def semi_axes(rng, wall):
    depth = wall * rng.uniform(0.25, 0.6)
    return mm(depth, depth / rng.uniform(0.45, 1.1))


def plate(rng):
    wall = rng.uniform(6, 14)
    width, thickness, length = mm(wall * rng.uniform(5, 10), wall, wall * 16)
    return fc.Plate(width=width, thickness=thickness, length=length), wall


def surface_crack(rng):
    body, wall = plate(rng)
    load = fc.Combined([PULL, fc.Bending(SI(1e8 * rng.uniform(0, 2)))])
    return body, fc.SurfaceCrack(*semi_axes(rng, wall)), load


def crack_near_a_side(rng):
    body, wall = plate(rng)
    depth, half_length = semi_axes(rng, wall)
    at = [SI(body.width / 2 - half_length * rng.uniform(1.3, 1.8)), *mm(0, 0)]
    return body, fc.SurfaceCrack(depth, half_length, at=at, normal="y"), PULL


def embedded_crack(rng):
    body, wall = plate(rng)
    depth, at = wall * rng.uniform(0.12, 0.22), mm(0, 0, wall * rng.uniform(0.3, 0.5))
    normal = (0, 1, rng.choice([0, 0.4]))
    sizes = mm(depth, depth * rng.uniform(1, 1.8))
    crack = fc.EmbeddedCrack(*sizes, at=at, normal=normal, depth_direction=(0, -normal[2], 1))
    return body, crack, PULL


def two_cracks(rng):
    body, wall = plate(rng)
    cracks = []
    for side in (-1, 1):
        depth, half_length = semi_axes(rng, 0.6 * wall)
        at = [SI(side * half_length * rng.uniform(1.1, 1.4)), *mm(0, 0)]
        cracks.append(fc.SurfaceCrack(depth, half_length, at=at, normal="y"))
    return body, cracks, PULL


def shaft(rng):
    diameter = rng.uniform(20, 50)
    body = fc.Bar(diameter=mm(diameter)[0], length=mm(4 * diameter)[0])
    twist = fc.Torque(SI(1e8 * rng.uniform(0.01, 0.6) * np.pi * body.diameter**3 / 16))
    load = fc.Combined([[PULL, fc.Bending("100 MPa")][rng.integers(2)], twist])
    return body, fc.SurfaceCrack(*semi_axes(rng, 0.35 * diameter)), load


def vessel(rng):
    wall = rng.uniform(5, 12)
    sizes = mm(wall * rng.uniform(10, 24), wall, 30 * wall)
    body = fc.Cylinder(**dict(zip(("outer_diameter", "thickness", "length"), sizes, strict=True)))
    side, way = rng.choice(["inner", "outer"]), rng.choice(["axial", "circumferential"])
    crack = fc.SurfaceCrack(*semi_axes(rng, wall), side=str(side), orientation=str(way))
    return body, crack, fc.Pressure("15 MPa")


def corner_crack(rng, wall):
    sizes = mm(*wall * rng.uniform(0.25, 0.6, 2))
    return fc.CornerCrack(*sizes, side=str(rng.choice(["right", "left", "both"])))


def hole(rng):
    wall = rng.uniform(3, 8)
    keys = ("width", "thickness", "length", "hole_diameter")
    body = fc.HoledPlate(**dict(zip(keys, mm(60, wall, 160, rng.uniform(5, 12)), strict=True)))
    load = fc.Combined([PULL, fc.Force(SI(rng.uniform(100, 5000)))])
    return body, corner_crack(rng, wall), load


def lug(rng):
    wall = rng.uniform(6, 12)
    keys = ("width", "thickness", "length", "hole_diameter")
    body = fc.Lug(**dict(zip(keys, mm(rng.uniform(40, 60), wall, 100, 20), strict=True)))
    return body, corner_crack(rng, wall), fc.Force("20 kN")


DRAWS = (surface_crack, hole, vessel, shaft, two_cracks, lug, embedded_crack, crack_near_a_side)


def drawn_model(seed, rng, folder, scratch):
    """And its name. None for a real part whose file is not there."""
    if seed % 5 < 4:
        draw = DRAWS[(seed - seed // 5) % len(DRAWS)]
        body, crack, load = draw(rng)
        return draw.__name__.replace("_", " "), fc.Model(
            body, crack, STEEL, loads={"service": load}
        )
    case = REAL_PARTS[np.random.default_rng(0).permutation(len(REAL_PARTS))[seed // 5]]
    files = list(Path(folder, case.stem).glob("part.st*")) if folder else []
    for each in [case, *files]:
        shutil.copy(each, scratch)
    return case.stem, fc.read_case(Path(scratch, case.name)).model if files else None


def grown(seed, folder):
    rng = np.random.default_rng(seed)
    with TemporaryDirectory() as scratch:
        name, model = drawn_model(seed, rng, folder, scratch)
        if model is None:
            return None
        turn = bool(rng.random() < 1 / 3)
        figures = {"case": name, "turn": turn}
        law = fc.Paris(C=1e-11, n=rng.uniform(2.5, 4), rate_unit="m", k_unit="MPa*m**0.5")
        try:
            k = greatest_k(fc.stress_intensity(model), "service")
            material = replace(model.material, toughness=SI(k * rng.uniform(2, 3.5)))
            result = fc.life(
                replace(model, material=material),
                law,
                fc.ConstantAmplitude("service", ratio=0.1),
                propagation=fc.Propagation(front="free", until="failure", turn=turn),
            )
        except (fc.InputError, fc.AnalysisError) as error:
            return figures | {"stop": "error", "cause": str(error)}
    causes = [each.message for each in result.notices if each.code == "step_failed"]
    return figures | {
        "stop": result.life.stop,
        "steps": len(result.path.solutions),
        "met": [each.name for each in result.path.milestones],
        **({"cause": causes[0]} if causes else {}),
    }


def rows_of(runs):
    ended = [each for each in runs if each["stop"] in ENDS]
    yield "growths that reach failure or arrest", f"{len(ended)} of {len(SEEDS)}", "48 of 50"
    if len(runs) < len(SEEDS):
        yield (
            "not run to an end, which on a large part takes hours",
            f"{len(SEEDS) - len(runs)}",
            "",
        )
    stops = Counter(each["stop"] for each in runs)
    yield "how they end", ", ".join(f"{stop} {count}" for stop, count in stops.most_common()), ""
    met = Counter(name for each in runs for name in set(each.get("met", ())))
    yield "on the way", ", ".join(f"{name} {count}" for name, count in met.most_common()), ""
    if steps := [each["steps"] for each in ended]:
        yield "steps: median; most", f"{median(steps):g}; {max(steps)}", ""


def main(words):
    folder = next((each for each in words if not each.isdigit()), None)
    path = RESULTS / "growth_to_failure.json"
    for seed in [int(each) for each in words if each.isdigit()] or SEEDS:
        if (figures := grown(seed, folder)) is None:
            print(f"seed {seed} is skipped: give the folder that holds the real parts")
            continue
        print("*", seed, figures, flush=True)
        kept = json.loads(path.read_text("utf-8"))["seeds"] if path.exists() else {}
        kept = dict(sorted((kept | {str(seed): figures}).items(), key=lambda each: int(each[0])))
        rows = list(rows_of(list(kept.values())))
        record("growth_to_failure", "3D growth to failure", METHOD, rows, seeds=kept)


if __name__ == "__main__":
    main(sys.argv[1:])
