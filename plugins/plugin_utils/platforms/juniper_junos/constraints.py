"""The rules of Junos that its capabilities cannot state as data."""

from collections.abc import Iterator
from dataclasses import replace

from ...capabilities.gap import Gap
from ...model.network import Headend
from ...model.problem import Where
from ...model.template import Template


def refine_template(template: Template, where: Where, gaps: list[Gap]) -> Template:
    transmit, receive = template.bfd.min_tx_interval, template.bfd.min_rx_interval
    if transmit is None or receive in (None, transmit):
        return template
    message = f"juniper_junos has one BFD interval for both directions, not {transmit} ms out and {receive} ms in"
    remedy = f"Remove min-rx-interval, and both are {transmit} ms."
    gaps.append(Gap(where.template(template.id).leaf("bfd", "min-rx-interval"), message, remedy))
    return replace(template, bfd=replace(template.bfd, min_rx_interval=None))


def discriminator_cautions(headend: Headend) -> Iterator[Gap]:
    """Without a remote discriminator, S-BFD takes the endpoint's address for one, and only an IPv4 address fits."""
    seamless = {template.id for template in headend.templates.values() if template.bfd.seamless}
    for policy in headend.policies:
        watched = [path for path in policy.paths if path.template in seamless]
        if watched and (":" in policy.endpoint or watched[0].data_plane == "srv6"):
            yield Gap(
                Where().headend(headend.name).policy(policy).path(watched[0]).leaf("template"),
                "juniper_junos needs a remote discriminator for seamless BFD over SRv6 or to an IPv6 endpoint, and an"
                " intent cannot state one",
                "The session stays down until you add sbfd remote-discriminator on the router. Or do without BFD here.",
                caution=True,
            )
