"""Gmsh in a child process, since it is global state and can crash or hang."""

import atexit
import os
import pickle
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, BinaryIO, Concatenate, ParamSpec, TypeVar

from femcrack.errors import AnalysisError
from femcrack.processes import start_python

P = ParamSpec("P")
T = TypeVar("T")

TIME_LIMIT = 300.0
"""Seconds for one job."""
MEMORY_LIMIT = 6e9
"""Bytes, for the child."""
OUT_OF_MEMORY = 86
"""The child's exit status past that."""

# Its imports make many objects and no garbage, so sweeping them is a waste.
_PROGRAM = """import gc; gc.set_threshold(200_000)
from femcrack.geometry.gmsh_child import _serve; _serve()"""
_lock = threading.Lock()
_children: dict[int, subprocess.Popen[bytes]] = {}


class MeshingFailed(AnalysisError):
    """One attempt failed; another, with other settings, may not."""


def in_gmsh(job: Callable[Concatenate[Any, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call the module-level function `job(gmsh, ...)` in an empty Gmsh model."""
    with _lock:
        child = start()
        assert child.stdin is not None
        reply: Future[tuple[bool, Any]] = Future()
        try:
            child.stdin.write(pickle.dumps((job, args, kwargs)))
            child.stdin.flush()
            threading.Thread(target=_receive, args=(child.stdout, reply), daemon=True).start()
            succeeded, value = reply.result(TIME_LIMIT)
        except TimeoutError:
            stop()
            raise AnalysisError(
                f"Gmsh did not finish within {TIME_LIMIT:g} s. Loosen the tolerance, "
                "or simplify the body"
            ) from None
        except (EOFError, OSError, pickle.UnpicklingError):
            status = stop()
            if status == OUT_OF_MEMORY:
                raise AnalysisError(
                    f"Gmsh needs more than {MEMORY_LIMIT / 1e9:g} GB. Simplify the body"
                ) from None
            raise MeshingFailed(f"Gmsh crashed (exit status {status})") from None
        except BaseException:
            stop()
            raise
    if not succeeded:
        raise value
    result: T = value
    return result


def start(*preload: str) -> subprocess.Popen[bytes]:
    """This process's child. Starting it early hides its imports behind other work."""
    child = _children.get(os.getpid())
    if child is None or child.poll() is not None:
        child = _children[os.getpid()] = start_python(
            _PROGRAM, *preload, stderr=subprocess.DEVNULL, OPENBLAS_NUM_THREADS="1"
        )
    return child


@atexit.register
def stop() -> int | None:
    """End this process's child. The next job starts a new one."""
    child = _children.pop(os.getpid(), None)
    if child is None:
        return None
    child.kill()
    return child.wait()


def _receive(stream: BinaryIO, reply: Future[Any]) -> None:
    try:
        reply.set_result(pickle.load(stream))
    except Exception as error:
        reply.set_exception(error)
