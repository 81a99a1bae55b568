"""From an inventory's variables to a router's platform, address and dialect."""

from collections.abc import Mapping

from ..dialects.base import Dialect, Overrides
from ..model.errors import SrteError
from ..model.problem import did_you_mean
from ..platforms import platform_named, platform_names
from ..platforms.base import Platform
from ..transport.ssh import target
from ..transport.ssh.target import Target, target_from

Variables = Mapping[str, object]

_OURS = ("srte_transport", "srte_platform", "srte_router_id", "srte_save")
VARIABLES = (*target.VARIABLES, "ansible_connection", "ansible_network_os", *_OURS)
_PORTS = {"netconf": 830, "cli": 22}
# What ansible_network_os is for systems that none of our platforms fits. A name that nobody knows contradicts nothing.
_OTHER_SYSTEMS = frozenset({"asa", "eos", "exos", "ios", "iosxe", "nxos", "routeros", "sonic", "srlinux", "vyos"})
_BOOLEANS = {**dict.fromkeys(("true", "yes", "on", "1"), True), **dict.fromkeys(("false", "no", "off", "0"), False)}


def router_id_of(variables: Variables) -> str | None:
    return str(variables.get("srte_router_id") or "") or None


def should_save(name: str, variables: Variables) -> bool:
    if (stated := variables.get("srte_save")) is None:
        return True
    if (word := str(stated).lower()) not in _BOOLEANS:
        raise SrteError(f"{name}: srte_save is {stated!r}.\n  Give true or false.")
    return _BOOLEANS[word]


def reach(name: str, variables: Variables, platform: Platform, overrides: Overrides) -> tuple[Target, Dialect]:
    if _implied_platform(variables) not in (None, platform.name) or _network_os(variables) in _OTHER_SYSTEMS:
        raise SrteError(
            f"{name}: its platform is {platform.name}, but its ansible_network_os is {variables['ansible_network_os']}."
            "\n  Correct whichever is wrong."
        )
    by_cli = str(variables.get("ansible_connection", "")).endswith("network_cli") and "cli" in platform.transports
    wanted = str(variables.get("srte_transport") or ("cli" if by_cli else platform.transports[0])).lower()
    for transport in platform.transports:
        if transport == wanted:
            return target_from(name, variables, _PORTS[transport], transport), platform.dialect(transport, overrides)
    raise SrteError(
        f"{name}: {platform.name} cannot be configured over {wanted}.\n"
        f"  Set srte_transport to {' or '.join(platform.transports)}."
    )


def platform_of(name: str, variables: Variables, stated: str | None = None) -> Platform:
    """For work without an intent: `stated`, or else srte_platform, or else what ansible_network_os implies."""
    if not (wanted := stated or variables.get("srte_platform") or _implied_platform(variables)):
        remedy = f"Set the variable srte_platform to one of {', '.join(platform_names())}."
        raise SrteError(f"{name}: its platform is not known.\n  {remedy}")
    if wanted not in platform_names():
        raise SrteError(f"{name}: there is no platform {wanted}.\n  {did_you_mean(str(wanted), platform_names())}")
    return platform_named(str(wanted))


def platform_for(name: str, variables: Variables, stated: str | None = None) -> Platform:
    """A host of which nothing is said is a reference headend. One with another vendor's network OS is not."""
    if stated or variables.get("srte_platform") or variables.get("ansible_network_os") not in (None, "default"):
        return platform_of(name, variables, stated)
    return platform_named("reference")


def _network_os(variables: Variables) -> str:
    return str(variables.get("ansible_network_os") or "").rpartition(".")[2].lower()


def _implied_platform(variables: Variables) -> str | None:
    stated = _network_os(variables)
    return next((name for name in platform_names() if stated in (name, *platform_named(name).network_os)), None)
