"""The pipeline on several threads.

One thread reads, so that waiting for input never holds back an answer. A pool decides. The caller
takes the results, and is the only thread that Ctrl-C has to reach.
"""

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

from cubictsp._streams.pipeline import Begun, Decided, Fallback, Pipeline
from cubictsp._streams.query import Query
from cubictsp._streams.reading import Batch

BATCHES_AHEAD_PER_WORKER = 3


class ThreadedPipeline(Pipeline):
    def __init__(self, query: Query, work: int, fallback: Fallback, workers: int) -> None:
        super().__init__(query, work, fallback)
        self._pool = ThreadPoolExecutor(workers)
        self._inbox: SimpleQueue[Begun | Exception | None] = SimpleQueue()
        self._room = threading.Semaphore(BATCHES_AHEAD_PER_WORKER * workers)

    def run(self, batches: Iterable[Batch]) -> Generator[Decided, None, None]:
        # A daemon, because it may be waiting for input when the caller has had enough.
        threading.Thread(target=self._read, args=[batches], daemon=True).start()
        try:
            while (job := self._inbox.get()) is not None:
                if isinstance(job, Exception):
                    raise job
                yield from self._results(job)
                self._room.release()
        finally:
            self._closed.set()
            self._room.release()
            self._pool.shutdown(cancel_futures=True)

    def _begin(self, decide: Callable[[Batch], bytes], batch: Batch) -> Callable[[], bytes]:
        return self._pool.submit(decide, batch).result

    def _read(self, batches: Iterable[Batch]) -> None:
        try:
            for batch in batches:
                self._room.acquire()
                if self._closed.is_set():
                    return
                self._inbox.put(self._quick_job(batch))
            self._inbox.put(None)
        except Exception as error:
            self._inbox.put(error)
