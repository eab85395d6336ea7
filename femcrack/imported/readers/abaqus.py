"""The mesh of an Abaqus or CalculiX input deck. No kept library gives its nodes' numbers."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from femcrack.arrays import Floats, Ints
from femcrack.errors import InputError
from femcrack.imported.cells import SOLID_NODE_COUNTS
from femcrack.imported.includes import deck_text
from femcrack.imported.readers.decks import numbered_mesh, unused_nodes
from femcrack.imported.result_file import ResultFile, damaged, reading

INSTANCE_STRIDE = 10**9
"""Each instance numbers its own nodes. Those of the nth have n - 1 times this added."""
_SOLID = re.compile(r"(?:D?C3D|CSS)(\d+)")
_THIN = re.compile(r"S\d|SC\d|STRI|B[23]\d|PIPE|ELBOW|FRAME|M3D|T3D|CP[ES]|CAX|COH|GK")
_MARKS_FACES = re.compile(r"CPS|T3D")
"""Gmsh writes the faces and edges of a solid as these."""


@dataclass
class _Part:
    nodes: list[Floats] = field(default_factory=list)
    """Rows of a number and a position."""
    solids: list[Ints] = field(default_factory=list)
    thin: list[Ints] = field(default_factory=list)
    marks: list[Ints] = field(default_factory=list)
    of: "_Part | None" = None
    """That of which it is an instance."""
    placing: Floats = field(default_factory=lambda: np.zeros(10))
    """A shift, two points, and the angle in degrees."""


def read_inp(path: Path) -> ResultFile:
    with reading(path):
        instances = _instances(path)
        nodes, solids, thin, marks = [np.zeros((0, 4))], [], [np.zeros(0, int)], [np.zeros(0, int)]
        for index, instance in enumerate(instances.values()):
            offset = index * INSTANCE_STRIDE
            for part in filter(None, (instance.of, instance)):
                nodes += [_placed(each, offset, instance.placing) for each in part.nodes]
                solids += [each + offset for each in part.solids]
                thin += [each + offset for each in part.thin]
                marks += [each + offset for each in part.marks]
    table, others = np.vstack(nodes), np.concatenate(thin if solids else thin + marks)
    mesh = numbered_mesh(path, table[:, 0].astype(int), table[:, 1:], solids, others)
    unused = unused_nodes(mesh.numbers, *solids, *thin, *marks)
    return ResultFile(mesh, instances=tuple(instances), unused=unused)


def _instances(path: Path) -> dict[str, _Part]:
    """A deck with no parts is one instance. Those with no solid come last."""
    text = re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", deck_text(path))
    parts, instances = dict[str, _Part](), {"": _Part()}
    current = instances[""]
    for block in re.split(r"\n[ \t]*\*", "\n" + text)[1:]:
        line, data = (*re.split(r"(?<![, \t])[ \t]*\n", block, maxsplit=1), "")[:2]
        if re.match(r"[^\n]*,\s*\n\s*[-+.\d]", block):  # a keyword line with an idle last comma
            line, data = block.split("\n", 1)
        keyword, *settings = (each.strip().upper() for each in line.split(","))
        pairs = (each.replace('"', "").partition("=") for each in settings)
        options = {name.strip(): value.strip() for name, _, value in pairs}
        keyword = keyword.replace(" ", "")
        is_apart = keyword in ("NODE", "ELEMENT") and any(x.startswith("INP") for x in options)
        if keyword.startswith("INCL"):
            raise InputError(
                f"{path.name}: {line[:80]!r} names no file. Write *INCLUDE, INPUT=NAME"
            )
        if keyword in ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY") or is_apart:
            raise _not_plain(path, f"*{line.strip()}")
        if keyword == "SYSTEM" and _numbers(data).any():
            raise _not_plain(path, "*SYSTEM")
        if keyword == "PART":
            current = parts[options["NAME"]] = _Part()
        elif keyword == "INSTANCE":
            if options.get("PART") not in parts:
                raise _not_plain(path, f"*{line.strip()}")
            current = _Part(of=parts[options["PART"]], placing=_placing(path, data))
            instances[options["NAME"]] = current
        elif keyword in ("ENDPART", "ENDINSTANCE"):
            current = instances[""]
        elif keyword == "NODE" and options.get("SYSTEM", "R") != "R":
            raise _not_plain(path, f"*{line.strip()}")
        elif keyword == "NODE":
            current.nodes.append(_nodes(data))
        elif keyword == "ELEMENT":
            _add_elements(path, current, options["TYPE"].replace(" ", ""), data)
    ranked = sorted(instances.items(), key=lambda each: not _has_solids(each[1]))
    return dict(ranked)


def _has_solids(part: _Part) -> bool:
    return bool(part.solids or (part.of and part.of.solids))


def _not_plain(path: Path, line: str) -> InputError:
    return InputError(
        f"{path.name} makes its mesh with {line[:80]!r}. Give one file that lists every node and "
        "element, in the global frame"
    )


def _numbers(data: str) -> Floats:
    return np.array(data.replace(",", " ").replace("D", "E").replace("d", "e").split(), float)


def _nodes(data: str) -> Floats:
    rows, values = data.split("\n"), _numbers(data)
    if len(values) == 4 * sum(map(bool, map(str.strip, rows))):
        return values.reshape(-1, 4)
    return _numbers(" ".join(_padded(row, 4) for row in rows if row.strip())).reshape(-1, 4)


def _padded(row: str, count: int) -> str:
    """A field that is blank or left out is zero."""
    return " ".join(each.strip() or "0" for each in (row.split(",") + [""] * count)[:count])


def _placing(path: Path, data: str) -> Floats:
    shift, turn, *more = *data.rstrip().split("\n"), ""
    placing = _numbers(f"{_padded(shift, 3)} {_padded(turn, 7)}")
    is_long = len(_numbers(shift)) > 3 or len(placing) != 10 or any(more)
    if is_long or (placing[9] and (placing[3:6] == placing[6:9]).all()):
        raise damaged(path, f"an instance is placed by {data[:80]!r}, which is no shift and turn")
    return placing


def _add_elements(path: Path, part: _Part, kind: str, data: str) -> None:
    if solid := _SOLID.match(kind):
        count, values = int(solid[1]), _numbers(data).astype(int)
        if count not in SOLID_NODE_COUNTS or len(values) % (count + 1):
            raise damaged(path, f"an element of type {kind} lacks some of its nodes")
        part.solids.append(values.reshape(-1, count + 1)[:, 1:])
    elif _THIN.match(kind):
        nodes = _numbers(re.sub(r"(?m)^\s*\d+\s*,", "", data)).astype(int)
        (part.marks if _MARKS_FACES.match(kind) else part.thin).append(nodes)


def _placed(nodes: Floats, offset: int, placing: Floats) -> Floats:
    """An instance is shifted, and then turned about the line through two points."""
    points = nodes[:, 1:] + placing[:3]
    if placing[9]:
        start, axis = placing[3:6], placing[6:9] - placing[3:6]
        turn = Rotation.from_rotvec(np.radians(placing[9]) * axis / np.linalg.norm(axis))
        points = start + turn.apply(points - start)
    return np.column_stack([nodes[:, 0] + offset, points])
