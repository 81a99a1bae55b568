"""What `srte explain` and `srte survive` share: which policies to look at, and what a headend notices."""

from argparse import ArgumentParser
from typing import TYPE_CHECKING

from ..compiler.plan import Plan
from ..model.errors import SrteError
from ..model.network import Headend
from ..model.problem import did_you_mean, listing

if TYPE_CHECKING:
    from ..topology.routing import Routing


def add_policy_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--headend", metavar="NAME", help="show only this headend")
    parser.add_argument("--color", type=int, help="show only the policies of this color")
    watched = "assume that a headend notices every list that a failure breaks, even if no template turns BFD on"
    parser.add_argument("--assume-bfd", action="store_true", help=watched)


def routing_of(plan: Plan, needed_by: str) -> "Routing":
    if plan.routing is None:
        remedy = "Add one, which srte topology can write. Without one, srte explain --fail takes out a SID."
        raise SrteError(f"{needed_by} needs a topology, and the intent has none.\n  {remedy}")
    return plan.routing


def chosen_headends(plan: Plan, name: str | None, color: int | None) -> list[Headend]:
    if name is not None and name not in plan.headends:
        raise SrteError(f"The intent has no headend {name}.\n  {did_you_mean(name, plan.headends)}")
    headends = [plan.headends[each].headend for each in (plan.headends if name is None else [name])]
    if color is None:
        return headends
    if with_color := [each for each in headends if any(policy.color == color for policy in each.all_policies)]:
        return with_color
    colors = sorted({policy.color for each in headends for policy in each.all_policies})
    raise SrteError(f"{name or 'The intent'} has no policy of color {color}.\n  Its colors: {listing(colors)}.")
