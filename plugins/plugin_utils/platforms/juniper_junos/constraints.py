"""The rules of Junos that its capabilities cannot state as data."""

from dataclasses import replace

from ...capabilities.gap import Gap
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
