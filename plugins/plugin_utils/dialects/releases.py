"""How a vendor's YANG differs between releases, and what is known of the release on one router.

A platform's schema is that of its newest release, and so is every tree. Older names exist only in the XML.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class NewNode(NamedTuple):
    """A node that older releases lack, or know by another name."""

    path: str
    release: str  # the first that has it
    revision: str | None  # of the module in that release; None if releases without the node announce it too
    feature: str  # what an intent needs it for
    old_name: str | None = None


@dataclass(frozen=True)
class History:
    namespace: str  # of the module whose revision tells the releases apart
    nodes: tuple[NewNode, ...]


@dataclass(frozen=True)
class Release:
    """With nothing known, it is the newest."""

    stated: str | None = None  # by the user
    modules: Mapping[str, str] | None = None  # the router's, as revision by namespace; "" if it names no revision

    def missing(self, history: History | None) -> list[NewNode]:
        """The nodes that are newer. Where the router's revision tells, it outranks the stated release."""
        if history is None:
            return []
        announced, stated = self.revision(history), release_numbers(self.stated or "")

        def is_newer(node: NewNode) -> bool:
            if announced and node.revision:
                return node.revision > announced
            return bool(stated) and release_numbers(node.release) > stated

        return list(filter(is_newer, history.nodes))

    def revision(self, history: History) -> str | None:
        return (self.modules or {}).get(history.namespace)

    def contradiction(self, history: History | None) -> str | None:
        """A warning if the router announces another release than the stated one, and that changes what we write."""
        if history is None or not self.stated or self.missing(history) == Release(self.stated).missing(history):
            return None
        return (
            f"release is {self.stated}, but the router announces revision {self.revision(history)} of "
            f"{module_name(history.namespace)}, which belongs to another release. This run follows the router.\n"
            "  Correct release, so that what is built and checked offline fits the router."
        )


def release_numbers(name: str) -> tuple[int, ...]:
    """Empty unless it is three numbers. Two would not tell 26.1.1 from what came before it."""
    match = re.fullmatch(r"([0-9]{1,4})\.([0-9]{1,4})\.([0-9]{1,4})", name)
    return tuple(map(int, match.groups())) if match else ()


def module_name(namespace: str) -> str:
    return re.split("[/:]", namespace)[-1]
