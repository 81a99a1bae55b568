"""The lab's NETCONF server on a background event loop, for synchronous tests."""

import asyncio
import tempfile
import threading
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from plugins.plugin_utils.netconf_server.access import Access
from plugins.plugin_utils.netconf_server.schema import HeadendSchema
from plugins.plugin_utils.netconf_server.server import HOST, NetconfServer
from plugins.plugin_utils.netconf_server.vendor_schema import VendorSchema
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.environment import shared

# The first folder of a pair holds what the vendor's own set needs to load in libyang.
_VENDOR_FOLDERS = {
    "huawei_vrp": ("huawei_vrp_workaround", "huawei_vrp"),
    "nokia_sros": ("nokia_sros_standin", "nokia_sros"),
}

reference_schema = cache(HeadendSchema)


@cache
def vendor_schema(platform):
    return VendorSchema([shared(f"vendors/yang/{folder}") for folder in _VENDOR_FOLDERS.get(platform, (platform,))])


class LabServer(NetconfServer):
    """Read its attributes and set its hooks from any thread. Whatever else touches it goes through `call`."""

    def __init__(self, schema, access, capabilities, loop, folder):
        super().__init__(schema, access, capabilities)
        self._loop = loop
        self.key_file = folder / "client_key"
        self.known_hosts = folder / "known_hosts"

    @property
    def variables(self):
        password = self.access.password
        return {
            "ansible_host": HOST,
            "ansible_port": self.port,
            "ansible_user": self.access.user,
            **({"ansible_password": password} if password else {"ansible_private_key_file": str(self.key_file)}),
            "ansible_ssh_common_args": f"-o UserKnownHostsFile={self.known_hosts} -o IdentitiesOnly=yes"
            + (" -o PubkeyAuthentication=no" if password else ""),
        }

    @property
    def target(self):
        return target_from("router", self.variables, 830)

    @property
    def commits(self):
        return self.datastores.commits

    @property
    def left_behind(self):
        """What a finished client should not have left. After a cut connection, poll it with `eventually`."""
        stores = self.datastores
        found = {"lock": stores.locks, "dirty candidate": stores.dirty, "unconfirmed": stores.awaiting_confirmation}
        return [what for what, there in found.items() if there]

    def call(self, function, *arguments):
        """Run a function on the loop and await it, such as `call(server.load, xml)` or `call(server.stop)`."""

        async def on_the_loop():
            result = function(*arguments)
            return await result if asyncio.iscoroutine(result) else result

        return asyncio.run_coroutine_threadsafe(on_the_loop(), self._loop).result()

    def fail(self, operation, fault, skip=0):
        """Let `skip` requests for this operation pass, and meet the next one with `fault`."""
        faults = iter([*[None] * skip, fault])
        self.intercept = lambda rpc: next(faults, None) if rpc.name == operation else None


@contextmanager
def lab_server(schema=None, capabilities=None, password=None):
    """A reference headend's datastores, unless `schema` is given. With a password, `variables` logs in by it."""
    with lab_servers(1, schema, capabilities, password) as (server,):
        yield server


@contextmanager
def lab_servers(count, schema=None, capabilities=None, password=None):
    """Several servers that share a loop, a schema and their keys."""
    schema, access, loop = schema or reference_schema(), Access(password=password), asyncio.new_event_loop()
    crashes = []
    loop.set_exception_handler(lambda _loop, context: crashes.append(context))
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    with tempfile.TemporaryDirectory(prefix="lab-") as folder:
        servers = [LabServer(schema, access, capabilities, loop, Path(folder)) for _ in range(count)]
        thread.start()
        try:
            for server in servers:
                server.call(server.start)
            access.write_client_key(servers[0].key_file)
            servers[0].known_hosts.write_text("".join(access.known_hosts_line(HOST, each.port) for each in servers))
            yield servers
        finally:
            for server in servers:
                server.call(server.stop)
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()
    assert not crashes, f"a server or one of its hooks raised: {crashes}"
