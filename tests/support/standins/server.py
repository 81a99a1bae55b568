"""A stand-in behind SSH on loopback, with the faults that a command line is known for."""

import asyncio
import re
import tempfile
import threading
from contextlib import contextmanager, suppress
from enum import Enum, auto
from importlib import import_module
from itertools import cycle
from pathlib import Path

import asyncssh

from plugins.plugin_utils.netconf_server.access import Access
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.standins.router import Session

HOST = "127.0.0.1"
DENIAL, PROGRESS = "The TACACS+ server says no.", "3 of 3 items applied"
_PAGE = 10
_WAYS_BACK = ("\x1b[{}D".format, lambda width: "\b" * width, lambda width: "\r")  # pagers differ in how they wipe


class Fault(Enum):
    REJECT = auto()
    DENY = auto()  # refuse it in words that no pattern of ours has
    IGNORE = auto()  # neither carry it out nor say anything
    CHATTER = auto()  # carry it out, and report progress in words that no pattern of ours has
    WARN = auto()  # carry the line out, and print a warning
    ASK = auto()  # carry it out only if the answer is yes
    TRUNCATE = auto()  # print the first half of the answer
    STALL = auto()  # never answer
    APPLY_AND_STALL = auto()
    CUT = auto()
    APPLY_AND_CUT = auto()


class StandInServer:
    """Read its attributes from any thread. Whatever changes the router goes through `call`."""

    def __init__(self, router, loop, folder):
        self.router = router
        self.received = []  # every line that was typed
        self.always_pages = False
        self.after_prompt = ""  # such as a log message
        self.port = None
        self._loop, self._folder, self._access = loop, folder, Access()
        self._faults = []
        self._ways_back = cycle(_WAYS_BACK)
        self._connections = []

    @property
    def variables(self):
        return {
            "ansible_host": HOST,
            "ansible_port": self.port,
            "ansible_user": self._access.user,
            "ansible_private_key_file": str(self._folder / "client_key"),
            "ansible_ssh_common_args": f"-o UserKnownHostsFile={self._folder / 'known_hosts'} -o IdentitiesOnly=yes",
        }

    @property
    def target(self):
        return target_from("router", self.variables, 22)

    @property
    def commits(self):
        return self.router.commits

    @property
    def left_behind(self):
        """What a finished client should not have left. After a cut connection, poll it with `eventually`."""
        return self.router.left_behind

    def fail(self, pattern, fault, skip=0):
        """Let `skip` lines that start with the pattern pass, and meet the next one with `fault`."""
        self._faults.append((pattern, [*[None] * skip, fault]))

    def call(self, function, *arguments):
        """Run a function on the loop, such as `call(router.load, text)` or `call(router.roll_back)`."""

        async def on_the_loop():
            result = function(*arguments)
            return await result if asyncio.iscoroutine(result) else result

        return asyncio.run_coroutine_threadsafe(on_the_loop(), self._loop).result()

    async def start(self):
        access = self._access
        self._listener = await asyncssh.listen(
            HOST,
            0,
            server_host_keys=[access.host_key],
            authorized_client_keys=asyncssh.import_authorized_keys(access.client_key.export_public_key().decode()),
            process_factory=self._serve,
            acceptor=self._connections.append,
            line_editor=False,
            errors="surrogateescape",  # so that a test can send a byte that is not UTF-8
            config=None,
        )
        self.port = self._listener.get_port()
        access.write_client_key(self._folder / "client_key")
        (self._folder / "known_hosts").write_text(access.known_hosts_line(HOST, self.port))

    async def stop(self):
        self._listener.close()
        for connection in self._connections:
            connection.abort()
            await connection.wait_closed()

    async def _serve(self, process):
        session, router = Session(), self.router
        router.sessions.append(session)
        try:
            with suppress(asyncssh.Error, ConnectionError):
                greeting = router.greet(session)
                _write(process, greeting if session.asked else f"{greeting}\n{self._prompt(session)}")
                while typed := await process.stdin.readline():
                    if not await self._answer(process, session, typed.strip()):
                        break
        finally:
            router.ended(session)
            process.close()

    async def _answer(self, process, session, line):
        """Returns whether the session goes on."""
        router = self.router
        self.received.append(line)
        _write(process, f"{router.echo(session, line)}\n")
        due = (faults for pattern, faults in self._faults if faults and re.match(pattern, line))
        fault = next(due, [None]).pop(0)
        if fault is Fault.REJECT:
            said = router.complaint.format("not now")
        elif fault is Fault.DENY:
            said = DENIAL
        elif fault is Fault.ASK:
            said = router.question
            session.asked = lambda answer: router.execute(session, line) if answer.lower().startswith("y") else ""
        else:
            said = "" if fault in (Fault.STALL, Fault.CUT, Fault.IGNORE) else router.execute(session, line)
        if fault in (Fault.STALL, Fault.APPLY_AND_STALL):
            await process.stdin.read()
        if fault in (Fault.STALL, Fault.APPLY_AND_STALL, Fault.CUT, Fault.APPLY_AND_CUT):
            return False
        if session.asked:
            _write(process, said)
            return True
        lines = [router.warning] * (fault is Fault.WARN) + [PROGRESS] * (fault is Fault.CHATTER) + said.splitlines()
        if fault is Fault.TRUNCATE:
            del lines[len(lines) // 2 :]
        for number, each in enumerate(lines):
            if number and not number % _PAGE and (session.paging or self.always_pages):
                _write(process, router.more)
                await process.stdin.read(1)
                back = next(self._ways_back)(len(router.more))
                _write(process, f"{back}{' ' * len(router.more)}{back}")
            _write(process, f"{each}\n")
        _write(process, self._prompt(session))
        return True

    def _prompt(self, session):
        return self.router.prompt(session) + self.after_prompt


def _write(process, text):
    process.stdout.write(text.replace("\n", "\r\n"))


@contextmanager
def standin(router):
    """`router` is a StandIn, or a platform's name."""
    if isinstance(router, str):
        router = import_module(f"tests.support.standins.{router}").STANDIN()
    loop, crashes = asyncio.new_event_loop(), []
    loop.set_exception_handler(lambda _loop, context: crashes.append(context))
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    with tempfile.TemporaryDirectory(prefix="standin-") as folder:
        server = StandInServer(router, loop, Path(folder))
        thread.start()
        server.call(server.start)
        try:
            yield server
        finally:
            server.call(server.stop)
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()
    assert not crashes, f"the stand-in raised: {crashes}"
