"""Exports and pictures a cracked mesh of each body. Usage: catalogue.py [FOLDER [KIND ...]]"""

import subprocess
import sys
import tomllib
from pathlib import Path

import tomli_w

import femcrack as fc

# What each entry changes in the case that `femcrack new` writes.
VARIANTS = {
    "sent": {},
    "sent-3d": {"body": {"model": "3d"}},
    "ct": {},
    "ct-3d": {"body": {"model": "3d"}},
    "plate": {},
    "plate-centre": {
        "crack": {"kind": "centre", "depth": None, "half_length": "20 mm", "tilt": "30 deg"}
    },
    "plate-embedded": {"crack": {"kind": "embedded", "depth": "2 mm"}},
    "hole": {},
    "hole-through": {"crack": {"kind": "through", "half_length": None, "side": "both"}},
    "lug": {},
    "cylinder": {},
    "cylinder-circumferential": {"crack": {"orientation": "circumferential", "side": "outer"}},
    "cylinder-long": {"crack": {"kind": "long", "half_length": None}},
    "bar": {},
    "bar-ring": {
        "crack": {"kind": "ring", "half_length": None},
        "loads": {"pull": {"kind": "tension", "stress": "100 MPa"}},
    },
    "axle": {},
    "mould": {},
}


def femcrack(*words):
    subprocess.run([sys.executable, "-m", "femcrack", *words], check=True)


def write_case(name, case):
    case.unlink(missing_ok=True)
    femcrack("new", name.partition("-")[0], case)
    tables = tomllib.loads(case.read_text("utf-8"))
    for table, changes in VARIANTS[name].items():
        merged = changes if table == "loads" else tables[table] | changes
        tables[table] = {key: value for key, value in merged.items() if value is not None}
    kept = {key: tables[key] for key in ("material", "body", "crack", "loads")}
    kept |= {"supports": tables.get("supports", []), "mesh": {"refinement": 0}}
    case.write_text(tomli_w.dumps(kept), "utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out/catalogue")
    for name in sys.argv[2:] or VARIANTS:
        case = folder / f"{name}.toml"
        write_case(name, case)
        for suffix in (".msh", ".vtu"):
            femcrack("export", case, "-o", case.with_suffix(suffix))
        fc.run(case).plot(case.with_suffix(".png"), view=["body", "crack", "front"], field="mesh")
