"""The paths of the cracks in a plane body, drawn on its outline."""

import numpy as np

from femcrack.arrays import Floats
from femcrack.chart import Chart, Series
from femcrack.propagation.path import CrackPath
from femcrack.report.charts.growth import has_grown
from femcrack.report.style import BLUE, GREY, INK, ORANGE, RED, SERIES, counted
from femcrack.results.result import Result
from femcrack.results.text import figure
from femcrack.units import MM, MPA_SQRT_M

_MARKS = 10
_CLOSE_UP = 0.6
"""The paths get a picture of their own if they span less than this share of the body."""


def paths_on_body(result: Result) -> Chart | None:
    if (path := result.path) is None or path.outline is None or not has_grown(result):
        return None
    return _drawn(path, path.outline.ravel(), "The cracks' paths on the body.", not _is_small(path))


def paths_close_up(result: Result) -> Chart | None:
    if (path := result.path) is None or path.outline is None or not has_grown(result):
        return None
    seen = np.concatenate(path.lines)
    return _drawn(path, seen, "The cracks' paths.", True) if _is_small(path) else None


def _is_small(path: CrackPath) -> bool:
    assert path.outline is not None
    return _span(np.concatenate(path.lines)) < _CLOSE_UP * _span(path.outline)


def k_at_each_tip(result: Result) -> Chart | None:
    path = result.path
    if path is None or path.outline is None or not has_grown(result):
        return None
    per, label = counted(path.fronts[-1].cycles)
    tracks = _tracks(path)
    if len(tracks) < 2:
        return None
    series = tuple(
        Series(
            f"tip {number + 1}" * (len(tracks) <= len(SERIES)),
            track[:, 0].real / per,
            track[:, 2].real / MPA_SQRT_M,
            "joined_points",
            SERIES[number % len(SERIES)],
            0.7,
        )
        for number, track in enumerate(tracks)
    )
    title = "The maximum equivalent K in service at each tip, at each solved step."
    return Chart(title, label, "K (MPa√m)", series, x_limits=(0, None), y_limits=(0, None))


def _tracks(path: CrackPath) -> list[Floats]:
    """For each of the first tips, while it lasts: rows of cycles, x + iy and K_max."""
    tracks: list[list[tuple[float, complex, float]]] = [[] for _ in path.fronts[0].points]
    lasting = list(tracks)
    for front in path.fronts:
        tips = np.vstack(front.points) @ [1, 1j, 0]
        if len(tips) < len(lasting):  # at a meeting, the tips that are left stand where they were
            ends = np.array([track[-1][1] for track in lasting])
            lasting = [lasting[abs(ends - tip).argmin()] for tip in tips]
        for track, tip, k in zip(lasting, tips, front.k_max, strict=True):
            track.append((front.cycles, tip, k))
    return [np.array(track) for track in tracks]


def _drawn(path: CrackPath, seen: Floats, title: str, is_wide: bool) -> Chart:
    assert path.outline is not None
    marks = np.linspace(0, path.fronts[-1].cycles, _MARKS + 1)[1:-1]
    passed = [np.interp(marks, t[:, 0].real, t[:, 1], right=np.nan) for t in _tracks(path)]
    last = np.vstack(path.fronts[-1].points) @ [1, 1j, 0]
    joints = [each.position @ [1, 1j, 0] for each in path.milestones]
    drawn = (
        ("", _joined(list(path.outline)), "line", GREY, 0.6),
        ("path", _joined(path.lines), "line", RED, 0.9),
        ("initial crack", _joined(path.solutions[0].lines), "line", INK, 1.1),
        (f"every {figure(float(f'{marks[0]:.3g}'))} cycles", _joined(passed), "points", BLUE, 0.5),
        ("last tip", last, "points", RED, 0.8),
        ("ligament breaks", np.array(joints), "points", ORANGE, 0.8),
    )
    series = [Series(n, z.real / MM, z.imag / MM, *pen) for n, z, *pen in drawn if len(z)]  # type: ignore[arg-type]
    width, height = (1.1 * np.ptp(part) + 0.15 * _span(seen) for part in (seen.real, seen.imag))
    width, height = max(width, (3 if is_wide else 1.6) * height), max(height, width / 3.6)
    x, y = ((part.max() + part.min()) / 2 for part in (seen.real, seen.imag))
    return Chart(
        title,
        "x (mm)",
        "y (mm)",
        tuple(series),
        x_limits=((x - width / 2) / MM, (x + width / 2) / MM),
        y_limits=((y - height / 2) / MM, (y + height / 2) / MM),
        to_scale=True,
        wide=is_wide,
    )


def _joined(lines: "list[Floats] | tuple[Floats, ...]") -> Floats:
    """As one line, with a gap wherever the next does not go on from the last."""
    parts = [lines[0]]
    for line in lines[1:]:
        goes_on = line[0] == parts[-1][-1]
        parts.append(line[1:] if goes_on else np.append(complex(np.nan, np.nan), line))
    return np.concatenate(parts)


def _span(points: Floats) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))
