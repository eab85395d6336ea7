"""The fronts of a multifrontal factorisation: their rows, and who eliminates them where."""

import heapq

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler

compiled = compiler(nogil=True, error_model="numpy")
LAST = 2
"""The share of the fronts that waits for shares 0 and 1, which are independent."""
_MOST_SPLITS = 200


@compiled
def supernodes(starts: Ints, columns: Ints, order: Ints, leaf: int) -> tuple[Ints, Ints, Ints]:
    """`order` in postorder, where each front starts in it, and each column's height."""
    count = len(order)
    rank, mark = np.empty(count, np.int64), np.empty(count, np.int64)
    parent, height, size = np.empty_like(rank), np.empty_like(rank), np.empty_like(rank)
    for row in range(count):
        rank[order[row]], parent[row], height[row], size[row] = row, count, 1, 1
    for row in range(count):
        mark[row] = row
        for slot in range(starts[order[row]], starts[order[row] + 1]):
            node = rank[columns[slot]]
            while node < row and mark[node] != row:
                mark[node], parent[node] = row, min(parent[node], row)
                height[node] += 1
                node = parent[node]
    for node in range(count):
        if parent[node] < count:
            size[parent[node]] += size[node]
    # Each subtree takes the last free places in its parent's span.
    free, old = np.empty(count + 1, np.int64), np.empty_like(rank)
    free[count] = count
    for node in range(count - 1, -1, -1):
        free[node] = free[parent[node]] - 1
        free[parent[node]] -= size[node]
        old[free[node]], rank[node] = node, order[node]
    firsts, fronts, position = np.empty(count + 1, np.int64), 0, count - 1
    firsts[0] = count
    while position >= 0:
        top = position
        if size[old[top]] <= leaf:
            position -= size[old[top]] - 1
        while position and size[old[top]] > leaf and parent[old[position - 1]] == old[position]:
            zeros = height[old[top]] + top - position + 1 - height[old[position - 1]]
            if zeros > 4 + height[old[top]] // 10 or size[old[position - 1]] <= leaf:
                break
            position -= 1
        fronts += 1
        firsts[fronts] = position
        position -= 1
    for position in range(count):
        mark[position] = rank[old[position]]
    return mark, firsts[fronts::-1].copy(), height


@compiled
def front_rows(
    starts: Ints, columns: Ints, order: Ints, rank: Ints, firsts: Ints
) -> tuple[Ints, Ints, Ints]:
    """Each front's rows in rising order, its own first; and its parent."""
    count = len(firsts) - 1
    owner, mark = np.empty_like(rank), np.empty(count, np.int64)
    parent, cursor = np.empty_like(mark), np.zeros(count + 1, np.int64)
    for front in range(count):
        owner[firsts[front] : firsts[front + 1]] = front
        parent[front] = count
    rows = np.empty(0, np.int64)
    for filling in range(2):
        mark[:] = -1
        for row in range(len(rank)):
            for slot in range(starts[order[row]], starts[order[row] + 1]):
                front = owner[rank[columns[slot]]]
                while front <= owner[row] and mark[front] != row:
                    mark[front] = row
                    if front < owner[row]:
                        parent[front] = min(parent[front], owner[row])
                    if filling:
                        rows[cursor[front + 1]] = row
                    cursor[front + 1] += 1
                    front = parent[front]
        if not filling:
            total = 0
            for front in range(count):
                cursor[front + 1], total = total, total + cursor[front + 1]
            rows = np.empty(total, np.int64)
    return cursor, rows, parent


def shares(parents: Ints, costs: Floats) -> Ints:
    """For each front: whole subtrees go to 0 or 1, so that two cores finish soonest."""
    count, totals = len(parents), _over_subtrees(parents, costs)
    by_parent = np.argsort(parents, kind="stable")
    starts = np.searchsorted(parents[by_parent], np.arange(count + 2))
    waiting, split, above = list[tuple[float, int]](), count, 0.0
    soonest, chosen = np.inf, dict[int, int]()
    for _ in range(_MOST_SPLITS):
        for child in by_parent[starts[split] : starts[split + 1]].tolist():
            heapq.heappush(waiting, (-totals[child], child))
        loads, given = [0.0, 0.0], {}
        for less, root in sorted(waiting):
            given[root] = side = int(loads[1] < loads[0])
            loads[side] -= less
        if above + max(loads) < soonest:
            soonest, chosen = above + max(loads), given
        if not waiting or min(loads) > 0.95 * max(loads):
            break
        split = heapq.heappop(waiting)[1]
        above += costs[split]
    share = np.full(count + 1, LAST)
    share[list(chosen)] = list(chosen.values())
    _inherit(parents, share)
    return share[:count]


@compiled
def _over_subtrees(parents: Ints, costs: Floats) -> Floats:
    totals = np.zeros(len(costs) + 1)
    for front in range(len(costs)):
        totals[front] += costs[front]
        totals[parents[front]] += totals[front]
    return totals


@compiled
def _inherit(parents: Ints, share: Ints) -> None:
    for front in range(len(parents) - 1, -1, -1):
        share[front] = min(share[front], share[parents[front]])


@compiled
def stacked(parents: Ints, share: Ints, sizes: Ints) -> Ints:
    """Where each front's update waits for its parent; and, last, the length of all that room.

    A share has two stacks. A front is pushed on one, while its children are popped off the other.
    """
    count = len(parents)
    stack, offsets = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    popped, tops, peaks = (
        np.zeros(count + 1, np.int64),
        np.zeros(6, np.int64),
        np.zeros(7, np.int64),
    )
    for front in range(count - 1, -1, -1):
        stack[front] = 2 * share[front] + 1 - stack[parents[front]] % 2
    for front in range(count):
        own = stack[front]
        offsets[front] = tops[own]
        tops[own] += sizes[front]
        peaks[own + 1] = max(peaks[own + 1], tops[own])
        tops[own ^ 1] -= popped[front]
        if parents[front] < count and share[parents[front]] == share[front]:
            popped[parents[front]] += sizes[front]
    for own in range(6):
        peaks[own + 1] += peaks[own]
    for front in range(count):
        offsets[front] += peaks[stack[front]]
    offsets[count] = peaks[6]
    return offsets
