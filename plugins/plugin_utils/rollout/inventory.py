"""From an inventory's variables to jobs."""

from collections.abc import Mapping
from dataclasses import replace

from ..compiler.headend import HeadendPlan
from ..compiler.plan import Plan
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from ..model.network import Headend
from ..model.problem import did_you_mean
from ..platforms import platform_named, platform_names
from ..platforms.base import Dialect, Overrides, Platform
from ..platforms.config import Need, external_needs
from ..transport import target
from ..transport.target import Target, target_from
from .job import Job

Variables = Mapping[str, object]

_OURS = ("srte_transport", "srte_platform", "srte_router_id")
VARIABLES = (*target.VARIABLES, "ansible_connection", "ansible_network_os", *_OURS)
_PORTS = {"netconf": 830, "cli": 22}
_NETWORK_OS = {"iosxr": "cisco_iosxr", "junos": "juniper_junos", "sros": "nokia_sros", "md": "nokia_sros", "frr": "frr"}


def job_for(name: str, variables: Variables, plan: Plan) -> Job:
    each = plan.headends[name]
    address, dialect = reach(name, variables, each.platform, plan.overrides)
    return Job(
        address,
        dialect,
        lambda _: dialect.wanted(each.headend),
        each,
        router_id=each.headend.router_id,
        external=_external(name, plan),
    )


def decommissioning_job(name: str, variables: Variables, plan: Plan) -> Job:
    """Removes all that is ours, whether or not the intent still names the headend."""
    platform = plan.headends[name].platform if name in plan.headends else platform_of(name, variables)
    address, dialect = reach(name, variables, platform, plan.overrides)
    router_id = plan.headends[name].headend.router_id if name in plan.headends else router_id_of(variables)
    nothing = HeadendPlan(Headend(name, "", platform.name), platform, (), Advertisement(""))
    return Job(
        address, dialect, lambda _: {}, nothing, decommission=True, router_id=router_id, external=_external(name, plan)
    )


def router_id_of(variables: Variables) -> str | None:
    return str(variables.get("srte_router_id") or "") or None


def _external(name: str, plan: Plan) -> frozenset[Need]:
    """Also those that no path names at present. A headend's own template outranks the network's."""
    network = plan.network
    headend = network.headends.get(name, Headend(name, ""))
    templates, nrps = {**network.templates, **headend.templates}, {**network.nrps, **headend.nrps}
    return frozenset(external_needs(replace(headend, templates=templates, nrps=nrps)))


def reach(name: str, variables: Variables, platform: Platform, overrides: Overrides) -> tuple[Target, Dialect]:
    by_cli = str(variables.get("ansible_connection", "")).endswith("network_cli") and "cli" in platform.transports
    wanted = str(variables.get("srte_transport") or ("cli" if by_cli else platform.transports[0])).lower()
    for transport in platform.transports:
        if transport == wanted:
            return target_from(name, variables, _PORTS[transport]), platform.dialect(transport, overrides)
    raise SrteError(
        f"{name}: {platform.name} cannot be configured over {wanted}.\n"
        f"  Set srte_transport to {' or '.join(platform.transports)}."
    )


def platform_of(name: str, variables: Variables, stated: str | None = None) -> Platform:
    """For work without an intent: `stated`, or else srte_platform, or else what ansible_network_os implies."""
    network_os = _NETWORK_OS.get(str(variables.get("ansible_network_os", "")).rpartition(".")[2])
    if not (wanted := stated or variables.get("srte_platform") or network_os):
        remedy = f"Set the variable srte_platform to one of {', '.join(platform_names())}."
        raise SrteError(f"{name}: its platform is not known.\n  {remedy}")
    if wanted not in platform_names():
        raise SrteError(f"{name}: there is no platform {wanted}.\n  {did_you_mean(str(wanted), platform_names())}")
    return platform_named(str(wanted))
