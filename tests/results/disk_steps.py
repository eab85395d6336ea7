"""Runs cases with a fault at one step of their work on the disk.

Python's audit hooks see every step, by whatever function it is taken. As a program, this forks a
run for each line of its input and kills it, so that the imports are paid for once.
"""

import gc
import json
import os
import signal
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import femcrack as fc
from femcrack import job
from femcrack.analysis import sweep
from femcrack.analysis.pipeline import analyse

_CHANGES = {"os.rename", "os.mkdir", "os.rmdir", "os.remove", "os.utime"}
_watchers = []


def _audit(event, arguments):
    if not _watchers or threading.current_thread() is not threading.main_thread():
        return
    if event in _CHANGES or (event == "open" and arguments[2] & 3):
        folder, watcher = _watchers.pop()  # so that it can use the disk itself
        try:
            path = str(arguments[0])
            if path.startswith(folder) or not os.path.isabs(path):  # noqa: PTH117
                watcher(event, arguments)
        finally:
            _watchers.append((folder, watcher))


sys.addaudithook(_audit)


@contextmanager
def watching(folder, watcher):
    """Calls `watcher` before each change within `folder`."""
    _watchers.append((str(folder), watcher))
    try:
        yield
    finally:
        _watchers.pop()


@contextmanager
def at_step(folder, step, action, *, onwards=False):
    """Gives the list of steps that were tried."""
    steps = []

    def count(event, arguments):
        steps.append((event, *map(str, arguments[:2])))
        if len(steps) - 1 == step or (onwards and len(steps) > step):
            action()

    with watching(folder, count):
        yield steps


def analyse_once(set_attribute=setattr):
    """The same few cases are run hundreds of times, and only the writing is on trial."""
    results = {}

    def remembered(analysis, *others):
        key = tuple((row.key, row.text) for row in analysis.inputs)
        if key not in results:
            results[key] = analyse(analysis, *others)
        return results[key]

    for module in (job, sweep):
        set_attribute(module, "analyse", remembered)


def _serve():
    analyse_once()
    for line in sys.stdin:
        case, folder, step = json.loads(line)
        if step is None:
            fc.run(case, folder, report=False)
            fc.load(next(Path(folder).rglob("result.json")))
            gc.freeze()
            print(0, flush=True)
        elif child := os.fork():
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        else:
            with at_step(folder, step, lambda: os.kill(os.getpid(), signal.SIGKILL)):
                fc.run(case, folder, report=False) if case else fc.load(folder)
            os._exit(0)


if __name__ == "__main__":
    _serve()
