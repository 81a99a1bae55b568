"""The whole lab on a background event loop, for synchronous tests.

with running_lab([EXAMPLES / "templates.yml"], tmp_path) as lab:
    ...  # deploy with lab.inventory, or with lab["pe1"].target and lab.client
    assert lab["pe1"].policies()[0].active.preference == 200
    assert lab.breaches == []
"""

import asyncio
import subprocess
import sys
import threading
from contextlib import AsyncExitStack, contextmanager, suppress
from pathlib import Path

from plugins.plugin_utils.compiler.plan import Plan, compile_intent
from plugins.plugin_utils.controller.client import ControllerClient, ControllerUnreachable
from plugins.plugin_utils.lab.lab import Lab
from plugins.plugin_utils.netconf_server.server import HOST
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.environment import eventually

SRTE = str(Path(sys.executable).with_name("srte"))


class HeadendHandle:
    """`server` is the NetconfServer. Its `intercept` may be set, and its counters read, from any thread."""

    def __init__(self, headend, login, call):
        self.name, self.router_id, self.server = headend.name, headend.router_id, headend.server
        self.variables = login | {"ansible_host": HOST, "ansible_port": headend.server.port}
        self._headend, self._router, self._call = headend, headend.router, call

    @property
    def target(self):
        return target_from(self.name, self.variables, 830)

    @property
    def configured(self):
        """The running configuration as a model Headend."""
        return self._router.headend

    @property
    def running_xml(self):
        return self._call(lambda: self.server.running_xml)

    @property
    def state_xml(self):
        return self._call(self.server.state)

    @property
    def established(self):
        return bool(self._headend.sessions) and all(session.connection for session in self._headend.sessions)

    @property
    def left_behind(self):
        """What a finished client should not have left. After a cut connection, poll it with `eventually`."""
        stores = self.server.datastores
        found = {"lock": stores.locks, "dirty candidate": stores.dirty, "unconfirmed": stores.awaiting_confirmation}
        return [what for what, there in found.items() if there]

    def policies(self):
        """A PolicyOutcome for each. Once all has arrived, they equal outcomes_of(the intended headend)."""
        return self._call(self._router.outcomes)

    def routes(self):
        """The BGP routes that it holds, as model Candidates."""
        return self._call(self._router.routes)

    def load(self, xml):
        """Replace the running configuration behind the product's back."""
        self._call(self.server.load, xml)

    def fail(self, *sids):
        """These labels or SIDs are down, and no others."""
        self._call(self._router.fail, sids)

    def reject(self, *policies):
        """Install no route of these (color, endpoint) pairs, and all others."""
        self._call(self._router.refuse, policies)

    def peer_with(self, *peers):
        """Dial these model Peers, such as reflectors, in place of listening for the lab's controller."""
        self._call(self._headend.peer_with, *peers)


class ControllerProcess:
    def __init__(self, folder, log):
        self._folder, self._log, self._process = folder, log, None

    def start(self):
        """Returns once it answers. Its sessions follow shortly; see RunningLab.await_sessions."""
        assert not self.running
        with self._log.open("a") as log:
            command = [SRTE, "lab", "--controller-only", "--state", self._folder]
            self._process = subprocess.Popen(command, stdout=log, stderr=log)
        eventually(self._answers, "the controller to answer")

    def kill(self):
        """As kill -9. Under graceful restart the headends keep their routes."""
        if self._process:
            self._process.kill()
            self._process.wait()

    @property
    def running(self):
        return self._process is not None and self._process.poll() is None

    def _answers(self):
        assert self.running, self._log.read_text()
        with suppress(ControllerUnreachable):
            return ControllerClient.local(self._folder).status().peers
        return False


class RunningLab:
    def __init__(self, lab, plan, call, controller):
        self.plan = plan
        self.inventory = lab.folder.inventory
        self.controller_state = lab.controller_state
        self.client = lab.controller_state and ControllerClient.local(lab.controller_state)
        self.controller = controller  # a ControllerProcess, if that was asked for
        self.breaches = lab.breaches  # it grows as they happen; clear it to start afresh
        self.call = call  # runs a function or a coroutine function on the lab's loop, as in call(server.stop)
        login = lab.folder.login(lab.access)
        self.headends = {name: HeadendHandle(headend, login, call) for name, headend in lab.headends.items()}

    def __getitem__(self, name):
        return self.headends[name]

    def configure(self, plan=None):
        """Give each headend the configuration of the plan directly, without NETCONF."""
        plan = plan or self.plan
        for name in self.headends.keys() & plan.headends.keys():
            dialect = plan.dialect(name, "netconf")
            self[name].load(dialect.render(dialect.from_model(plan.headends[name].headend)))

    def publish(self, plan=None, **options):
        plan = plan or self.plan
        advertisements = {name: each.advertisement for name, each in plan.headends.items()}
        return self.client.publish(plan.network.controller, plan.network.code_points, advertisements, **options)

    def await_sessions(self):
        router_ids = [headend.router_id for headend in self.headends.values()]
        eventually(lambda: len(self.client.reports(router_ids)) == len(router_ids), "BGP-LS from every headend")


@contextmanager
def running_lab(intent, folder, controller="embedded"):
    """`intent` is a Plan or a list of sources. `controller` is "embedded", "process" or None."""
    assert controller in ("embedded", "process", None)
    plan = intent if isinstance(intent, Plan) else compile_intent(intent)
    elsewhere = folder / "controller-process" if controller == "process" else None
    process = elsewhere and ControllerProcess(elsewhere, folder / "controller.log")
    lab = Lab(plan, folder / "lab", controller=bool(controller), controller_state=elsewhere)
    stack = AsyncExitStack()
    with _background_loop() as call:
        call(stack.enter_async_context, lab.running())
        try:
            running = RunningLab(lab, plan, call, process)
            if process:
                process.start()
                running.await_sessions()
            yield running
        finally:
            if process:
                process.kill()
            call(stack.aclose)


@contextmanager
def _background_loop():
    loop, crashes = asyncio.new_event_loop(), []
    loop.set_exception_handler(lambda _loop, context: crashes.append(context))
    thread = threading.Thread(target=loop.run_forever, daemon=True)

    def call(function, *arguments):
        async def on_the_loop():
            result = function(*arguments)
            return await result if asyncio.iscoroutine(result) else result

        return asyncio.run_coroutine_threadsafe(on_the_loop(), loop).result()

    thread.start()
    try:
        yield call
    finally:
        call(loop.shutdown_default_executor)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
    assert not crashes, f"the lab raised: {crashes}"
