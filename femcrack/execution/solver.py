"""Batches of cracked solves: from the cache, in this process, on workers, or on a cluster."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from typing import Any, Self

from femcrack import __version__, sif
from femcrack.errors import AnalysisError, ClusterFailure, CrackLeavesBody, InputError, Notice
from femcrack.execution.cache import Cache
from femcrack.execution.cluster import Cluster
from femcrack.execution.fingerprint import fingerprint
from femcrack.execution.workers import LocalWorkers, affordable_jobs
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy
from femcrack.sif.result import CrackSolution
from femcrack.stress.result import PartField, Uncracked
from femcrack.stress.search import Search

Outcome = CrackSolution | CrackLeavesBody
MOST_JOBS = 256
_POLL_SECONDS = 1.0


@dataclass(frozen=True)
class Task:
    """All that a worker needs."""

    model: Model
    accuracy: Accuracy
    fields: bool
    versions: tuple[object, ...]
    shared: Uncracked | PartField | None = None

    def __call__(self) -> Outcome:
        from femcrack.sif.solve import solve_crack

        key = "field" if isinstance(self.shared, PartField) else "uncracked"
        shared: dict[str, Any] = {} if self.shared is None else {key: self.shared}
        try:
            return solve_crack(self.model, self.accuracy, fields=self.fields, **shared)
        except CrackLeavesBody as error:
            return error


@dataclass(frozen=True)
class UncrackedTask:
    model: Model
    accuracy: Accuracy
    search: Search | None
    versions: tuple[object, ...]

    def __call__(self) -> Uncracked:
        from femcrack.stress.uncracked import solve_uncracked

        return solve_uncracked(self.model, self.accuracy, self.search)


AnyTask = Task | UncrackedTask


def _versions() -> tuple[object, ...]:
    return (__version__, sif.NUMERICS_VERSION)


def _perform(task: AnyTask) -> Any:
    if task.versions != _versions():
        raise ClusterFailure(
            f"a worker has femcrack {__version__}, which differs from the one that sent the "
            "job. Install the same version everywhere"
        )
    try:
        return task()
    except MemoryError:
        raise AnalysisError("out of memory. Use fewer --jobs, or loosen the tolerance") from None


class Solver:
    """Owns the workers, which start when first needed. Threads may share one solver."""

    def __init__(
        self,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        cache: bool = True,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> None:
        """`progress` is told a stage's name, and how much of it is done and known of."""
        if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MOST_JOBS):
            raise InputError(f"jobs is {jobs!r}. Give a whole number from 1 to {MOST_JOBS}")
        if jobs is not None and scheduler is not None:
            raise InputError("with a scheduler, its workers do the jobs. Leave out jobs")
        self.solved = self.from_cache = 0
        self.notices: tuple[Notice, ...] = ()
        self._asked = 0
        self.progress = progress or (lambda stage, done, total: None)
        self._jobs, self._scheduler = jobs, scheduler
        self._cache = Cache.from_environment() if cache else None
        self._executor: Executor | None = None
        self._shared = self._closed = False
        self._lock, self._last = threading.Lock(), threading.local()

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            self._executor = Cluster(self._scheduler)
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._closed = True
            if self._executor is not None:
                self._executor.shutdown(cancel_futures=exception[0] is not None)

    def share(self) -> int:
        """Get ready for several threads, and say how many would keep the workers busy."""
        self._shared = True
        if isinstance(self._executor, Cluster):
            return max(32, 2 * self._executor.workers())
        self._jobs = self._jobs or affordable_jobs()
        return 1 if self._jobs == 1 else 2 * self._jobs

    def solve(
        self,
        models: Sequence[Model],
        accuracy: Accuracy,
        fields: bool,
        shared: Uncracked | PartField | None = None,
    ) -> list[Outcome]:
        tasks = [Task(model, accuracy, fields, _versions(), shared) for model in models]
        return self._outcomes(tasks, CrackSolution)

    def uncracked(self, model: Model, accuracy: Accuracy, search: Search | None) -> Uncracked:
        """Each thread remembers its last one, which a sweep's next point often shares."""
        task = UncrackedTask(model, accuracy, search, _versions())
        key = fingerprint(task)
        if getattr(self._last, "key", None) != key:
            self.progress("Solving the uncracked body", 0, 1)
            self._last.uncracked, self._last.key = self._outcomes([task], Uncracked)[0], key
            self.progress("Solving the uncracked body", 1, 1)
        found: Uncracked = self._last.uncracked
        return found

    def _outcomes(self, tasks: Sequence[AnyTask], kept: type) -> list[Any]:
        """Those of the type `kept` are cached."""
        self._count(asked=len(tasks))
        cache = self._cache
        keys = [fingerprint(task) for task in tasks] if cache else []
        outcomes: dict[int, Any] = {}
        for index, key in enumerate(keys):
            if cache and (solution := cache.get(key, kept)) is not None:
                outcomes[index] = solution
                self._count(from_cache=1)
        missing = {index: task for index, task in enumerate(tasks) if index not in outcomes}
        for index, outcome in self._perform_all(missing):
            outcomes[index] = outcome
            if cache and isinstance(outcome, kept):
                self._keep(cache, keys[index], outcome)
            self._count(solved=1)
        return [outcomes[index] for index in range(len(tasks))]

    def _perform_all(self, tasks: dict[int, AnyTask]) -> Iterator[tuple[int, Any]]:
        """In the order in which they finish, so that each is cached at once."""
        if not tasks or not self._wants_workers(list(tasks.values())):
            yield from ((index, _perform(task)) for index, task in tasks.items())
            return
        # The largest crack takes the longest, and must not be the last to start.
        order = sorted(tasks, key=lambda index: -math.prod(tasks[index].model.size))
        running = {self._submit(tasks[index]): index for index in order}
        retried: set[int] = set()
        failures: dict[int, BaseException] = {}
        while running:
            done, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            if not done or any(future.cancelled() for future in done):
                self._check_workers()
            for future in done:
                index = running.pop(future)
                error = BrokenExecutor() if future.cancelled() else future.exception()
                lost = isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"
                if error is None:
                    yield index, future.result()
                    continue
                if isinstance(self._executor, Cluster):
                    self._executor.raise_if_at_fault(error)
                if lost and index not in retried:
                    retried.add(index)
                    running[self._submit(tasks[index])] = index
                elif lost:
                    failures[index] = AnalysisError(
                        "a worker died twice on the same solve, most likely out of memory. Use "
                        "fewer --jobs, or loosen the tolerance"
                    )
                else:
                    failures[index] = error
        if failures:
            raise failures[min(failures)]

    def _wants_workers(self, tasks: list[AnyTask]) -> bool:
        if self._executor is not None:
            return True
        # A worker takes longer to start than a 2D model takes to solve.
        heavy = self._jobs is not None or tasks[0].model.idealisation == "3d"
        if not (self._shared or (heavy and len(tasks) > 1)):
            return False
        self._jobs = self._jobs or affordable_jobs()
        return self._jobs > 1

    def _submit(self, task: AnyTask) -> Future[Any]:
        with self._lock:
            if self._closed:
                raise AnalysisError("the run was stopped")
            self._executor = self._executor or LocalWorkers(self._jobs or 1)
            return self._executor.submit(_perform, task)

    def _check_workers(self) -> None:
        if self._closed:
            raise AnalysisError("the run was stopped")
        if isinstance(self._executor, Cluster):
            self._executor.workers()

    def _keep(self, cache: Cache, key: str, solution: Any) -> None:
        try:
            cache.put(key, solution)
        except OSError as error:
            message = (
                f"The cache in {cache.folder} cannot be written ({error.strerror}), so the next "
                "run will solve again. Set FEMCRACK_CACHE to another folder"
            )
            self.notices = (Notice("cache_not_written", message),)

    def _count(self, *, asked: int = 0, solved: int = 0, from_cache: int = 0) -> None:
        with self._lock:
            self._asked += asked
            self.solved += solved
            self.from_cache += from_cache
            self.progress("Solving cracks", self.solved + self.from_cache, self._asked)
