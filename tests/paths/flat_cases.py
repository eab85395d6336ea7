"""Plane bodies and line cracks that several tests and benchmarks share. Lengths are in mm."""

import numpy as np

import femcrack as fc

STEEL = {"youngs_modulus": "200 GPa", "poisson_ratio": 0.3}
PARIS = fc.Paris(C=1e-11, n=3, rate_unit="m", k_unit="MPa*m**0.5")
TO_FAILURE = fc.Propagation(until="failure")
TURNING = fc.Propagation(turn=True, until="failure")


def mm(*lengths):
    return [f"{length!r} mm" for length in map(float, lengths)]


def line(points):
    return fc.LineCrack([mm(z.real, z.imag) for z in np.asarray(points, complex)])


def plate(width, length=None):
    sizes = dict(zip(("width", "length"), mm(width, length or width), strict=True))
    return fc.Plate(**sizes, thickness="1 mm", model="plane_stress")


def pulled(body, cracks, stress="100 MPa", on=(), **material):
    loads = {"pull": fc.Tension(stress, on=on)}
    return fc.Model(body, cracks, fc.Material(**STEEL, **material), loads=loads)


def flat_part(folder, script, thickness="1 mm", **faces):
    """Each face is named by a point near it."""
    file = folder / "flat.geo"
    file.write_text(f'SetFactory("OpenCASCADE");\n{script}')
    named = {name: fc.Face(near=mm(*point)) for name, point in faces.items()}
    return fc.Part(file, unit="mm", model="plane_stress", thickness=thickness, faces=named)


def holed(folder, half, holes):
    """A square with holes (x, y, radius). The first is named "hole"."""
    script = f"Rectangle(1) = {{{-half}, {-half}, 0, {2 * half}, {2 * half}}};\n"
    for tag, (x, y, radius) in enumerate(holes, start=2):
        script += f"Disk({tag}) = {{{x}, {y}, 0, {radius}}};\n"
    script += (
        f"BooleanDifference{{Surface{{1}}; Delete;}}{{Surface{{2:{len(holes) + 1}}}; Delete;}}"
    )
    sides = {"top": (0, half), "bottom": (0, -half), "left": (-half, 0), "right": (half, 0)}
    return flat_part(folder, script, hole=(holes[0][0], holes[0][1] + holes[0][2]), **sides)


def wagner_specimen(folder, notch):
    """The compact specimen with three holes of Wagner's thesis (San Antonio, 2018)."""
    script = """
        Rectangle(1) = {-10, -24, 0, 50, 48};
        Disk(2) = {0, 11, 0, 5}; Disk(3) = {0, -11, 0, 5};
        Disk(4) = {18, 10, 0, 4}; Disk(5) = {30, 0, 0, 2}; Disk(6) = {25, -10, 0, 4};
        BooleanDifference{Surface{1}; Delete;}{Surface{2:6}; Delete;}
    """
    body = flat_part(folder, script, "3.2 mm", upper=(0, 16), lower=(0, -16))
    pins = [
        fc.Force("1 kN", on=name, direction=direction, bearing=True)
        for name, direction in (("upper", "y"), ("lower", "-y"))
    ]
    crack = line([-11 + notch * 1j, 8 + notch * 1j])
    return fc.Model(body, crack, fc.Material(**STEEL), loads={"pull": fc.Combined(pins)})


def half_disc(folder):
    """Ayatollahi, Aliha and Hassani's bend specimen (2006), with its notch at 30°."""
    script = """
        Disk(1) = {0, 0, 0, 50}; Rectangle(2) = {-60, -60, 0, 120, 60};
        BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
    """
    body = flat_part(folder, script, "5 mm", base=(5, 0), rim=(30, 40))

    def pressing(force, face, direction, *centre):
        patch = fc.LoadPatch(centre=mm(*centre), radius="1 mm")
        return fc.Force(force, on=face, direction=direction, patch=patch)

    parts = [pressing("0.5 kN", "base", "y", x, 0) for x in (-21.5, 21.5)]
    loads = {"pull": fc.Combined([*parts, pressing("1 kN", "rim", "-y", 0, 50)])}
    crack = line([0, 15j * np.exp(-1j * np.pi / 6)])
    return fc.Model(body, crack, fc.Material(**STEEL), loads=loads)


def grown(model, propagation=TO_FAILURE, law=PARIS, service=None, **options):
    service = service or fc.ConstantAmplitude("pull", ratio=0.0)
    return fc.life(model, law, service, propagation=propagation, **options)


def track(result, tip=0):
    """Of one tip, as x + iy in mm, while no tip has gone."""
    fronts = [
        each for each in result.path.fronts if len(each.points) == len(result.path.fronts[0].points)
    ]
    return np.array([front.points[tip][0] @ [1e3, 1e3j, 0] for front in fronts])
