"""The only way to change the state: one edit at a time, and on disk before anything acts on it."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from . import edits
from .errors import ControllerError
from .state import Edit, State
from .store import Store

log = logging.getLogger("srte.controller")

RETRY_INTERVAL = 5  # seconds before we try again to store a timer's edit

_Result = TypeVar("_Result")


class StateWriter:
    """Planning and writing happen in a thread, so that a large publish or a slow disk delays no KEEPALIVE.

    It also makes the edits that time brings: a transaction reverts, and an absent peer loses our routes.
    """

    def __init__(self, folder: Path, on_edit: Callable[[Edit], Awaitable[None]]) -> None:
        self.state = State()
        self._folder = folder
        self._on_edit = on_edit
        self._turn = asyncio.Lock()
        self._worker = ThreadPoolExecutor(1, "srte-store")
        self._closed = False
        self._tasks: set[asyncio.Task[Any]] = set()
        self._reverts: dict[str, asyncio.TimerHandle] = {}  # by transaction
        self._releases: dict[str, asyncio.TimerHandle] = {}  # by peer

    async def open(self) -> None:
        """Read the state, and revert what expired while we were away, before any peer can hear of it."""
        self._store = await self._in_worker(lambda: Store(self._folder))
        try:
            await self._in_worker(self._load)
        except ControllerError:
            await self.close()
            raise
        for transaction_id, deadline in self.state.deadlines.items():
            self._revert_in(transaction_id, deadline - time.time())
        for address, seconds in self.state.holders.items():
            self.peer_left(address, seconds)  # we cannot tell when we stopped, so it may have been just now

    async def freeze(self) -> None:
        """Finishes the edit that is being stored, and accepts no other."""
        async with self._turn:
            self._closed = True
        for timer in (*self._reverts.values(), *self._releases.values()):
            timer.cancel()

    async def close(self) -> None:
        await self.freeze()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self._in_worker(self._store.close)
        self._worker.shutdown()

    async def decide(self, plan: Callable[[State], tuple[Edit, _Result]]) -> _Result:
        """Stores the edit that `plan` returns. It is stored even if the caller is cancelled."""
        return await asyncio.shield(self._spawn(self._decide(plan)))

    async def edit(self, plan: Callable[[State], Edit]) -> None:
        await self.decide(lambda state: (plan(state), None))

    def peer_came(self, address: str) -> None:
        if timer := self._releases.pop(address, None):
            timer.cancel()

    def peer_left(self, address: str, seconds: float) -> None:
        """The peer may keep our routes for `seconds` more."""
        self._schedule(self._releases, address, seconds, lambda state: edits.release(state, address))

    def _load(self) -> None:
        self.state.apply(self._store.read())
        for transaction_id, deadline in list(self.state.deadlines.items()):
            if deadline <= time.time():
                edit = _expire(self.state, transaction_id)
                self._store.write(edit)
                self.state.apply(edit)

    async def _decide(self, plan: Callable[[State], tuple[Edit, _Result]]) -> _Result:
        async with self._turn:
            if self._closed:
                raise ControllerError("the controller is stopping. Try again once it is back.")
            edit, result = await self._in_worker(lambda: self._plan_and_store(plan))
            self.state.apply(edit)
            for transaction_id, deadline in edit.deadlines.items():
                if deadline is None:
                    self._reverts.pop(transaction_id).cancel()
                else:
                    self._revert_in(transaction_id, deadline - time.time())
            await self._on_edit(edit)
            return result

    def _plan_and_store(self, plan: Callable[[State], tuple[Edit, _Result]]) -> tuple[Edit, _Result]:
        edit, result = plan(self.state)
        if edit and "empty" not in edit.outcomes.values():  # a publish that changes nothing costs no write
            self._store.write(edit)
        return edit, result

    def _revert_in(self, transaction_id: str, seconds: float) -> None:
        self._schedule(self._reverts, transaction_id, seconds, lambda state: _expire(state, transaction_id))

    def _schedule(
        self, timers: dict[str, asyncio.TimerHandle], key: str, seconds: float, plan: Callable[[State], Edit]
    ) -> None:
        """Make an edit later, unless its timer has been removed or replaced by the time its turn comes."""

        async def fire() -> None:
            try:
                await self.edit(lambda state: plan(state) if timers.get(key) is timer else Edit())
            except ControllerError as error:
                if not self._closed and timers.get(key) is timer:
                    log.error("%s", error)
                    self._schedule(timers, key, RETRY_INTERVAL, plan)

        if earlier := timers.get(key):
            earlier.cancel()
        if not self._closed:
            timer = timers[key] = asyncio.get_running_loop().call_later(seconds, lambda: self._spawn(fire()))

    def _spawn(self, work: Coroutine[Any, Any, _Result]) -> asyncio.Task[_Result]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def _in_worker(self, work: Callable[[], _Result]) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._worker, work)


def _expire(state: State, transaction_id: str) -> Edit:
    log.warning("transaction %s was not confirmed in time, and reverts", transaction_id)
    return edits.revert(state, transaction_id, "expired")
