"""The fragments of one router's or pseudonode's LSP as link-state records."""

from collections import Counter
from collections.abc import Iterator, Sequence
from ipaddress import ip_address
from typing import Any

from ...model.link_state import Database, EndSid, HalfLink, Note, Prefix, Router, Scope
from .listing import Lsp
from .tlvs import Neighbor, Reachability, Tlvs


def node_id(system: str, pseudonode: str) -> str:
    return system if pseudonode == "00" else f"{system}.{pseudonode}"


class Fragments:
    """`first` is fragment 0, whose header counts for all."""

    def __init__(self, scope: Scope, node: str, first: Lsp, contents: Sequence[Tlvs]) -> None:
        self._scope, self._node, self._first, self._contents = scope, node, first, contents
        self._neighbors = [each for tlvs in contents for each in tlvs.neighbors]
        self._prefixes = [each for tlvs in contents for each in tlvs.prefixes]
        self._notes = [Note(what, node, scope) for tlvs in contents for what in tlvs.losses]
        unknown = "Lines that we do not know are passed over"
        self._notes += (Note(unknown, words, scope) for tlvs in contents for words in tlvs.unknown)

    def database(self) -> Database:
        records = (self._router(),), tuple(self._links()), tuple(map(self._prefix, self._prefixes))
        return Database(*records, tuple(self._end_sids()), tuple(self._notes))

    def _note(self, what: str) -> None:
        self._notes.append(Note(what, self._node, self._scope))

    def _router(self) -> Router:
        if self._first.pseudonode != "00":
            return Router(self._scope, self._node, pseudonode=True)
        ids = [each for tlvs in self._contents for each in tlvs.router_ids]
        addresses = [each for tlvs in self._contents for each in tlvs.interface_addresses]
        capabilities = [each for tlvs in self._contents for each in tlvs.capabilities]
        own = [each for each in capabilities if not each.may_be_leaked or each.router_id in (*ids, *addresses)]
        if own != capabilities:
            self._note("The capabilities that a router passes on from another level are left out")
        ids += (address for each in own for address in (each.router_id, each.ipv6_router_id) if address)
        hosts = {each.prefix for each in self._prefixes}
        versions = Counter(":" in each for each in addresses)
        ids += (x for x in addresses if versions[":" in x] == 1 or f"{x}/{ip_address(x).max_prefixlen}" in hosts)
        depths = {name: depth for each in reversed(own) for name, depth in each.values.items()}
        return Router(
            self._scope,
            self._node,
            hostname=next((tlvs.hostname for tlvs in self._contents if tlvs.hostname), None),
            router_ids=tuple(each for each in dict.fromkeys(ids) if not ip_address(each).is_unspecified),
            srgb=next((tuple(each.srgb) for each in own if each.srgb), ()),
            msd=depths.get("msd"),
            srv6_msd=depths.get("srv6_msd"),
            overload=self._first.overload,
            overloaded_mts=tuple(self._contents[0].overloaded_mts),
            local=self._first.local,
        )

    def _links(self) -> Iterator[HalfLink]:
        """A router that moves to wide metrics states each link in both forms."""
        wide = {(each.system, each.pseudonode, each.mt) for each in self._neighbors if not each.narrow}
        links = [x for x in self._neighbors if not x.narrow or (x.system, x.pseudonode, x.mt) not in wide]
        risks = [each for tlvs in self._contents for each in tlvs.risks]
        if any(not (each.plain.for_all or each.plain.for_sr_policy) for each in risks):
            self._note("SRLGs that are only for other applications than SR Policy are left out")
        risks = [each for each in risks if each.plain.for_all or each.plain.for_sr_policy]
        for occurrence, link in enumerate(links):
            srlgs = (srlg for risk in risks if _may_be_of(risk, link) for srlg in risk.plain.srlgs)
            fields: dict[str, Any] = link.values | self._attributes(link)
            yield HalfLink(
                self._scope,
                self._node,
                node_id(link.system, link.pseudonode),
                link.mt,
                tuple(link.addresses),
                tuple(link.remote_addresses),
                srlgs=tuple(srlgs),
                sids=tuple(link.sids),
                has_bandwidth=link.has_bandwidth,
                occurrence=0 if link.addresses or link.values.get("local_id") else occurrence,
                **fields,
            )

    def _attributes(self, link: Neighbor) -> dict[str, Any]:
        """Those for SR Policy, or else those for all applications, or else the plain ones (RFC 9479, section 4.2)."""
        meant = [each for each in link.specific if each.for_sr_policy] or [x for x in link.specific if x.for_all]
        sources = [link.plain if each.legacy else each for each in meant] or [link.plain]
        fields = {name: value for each in sources for name, value in each.fields().items()}
        if any(each.fields().keys() - fields.keys() for each in (link.plain, *link.specific)):
            self._note("Link attributes that are only for other applications, such as Flex-Algo, are left out")
        return fields

    def _prefix(self, prefix: Reachability) -> Prefix:
        sids = tuple(each._replace(node=each.node or prefix.node) for each in prefix.sids)
        return Prefix(self._scope, self._node, prefix.prefix, prefix.mt, prefix.metric, sids, prefix.readvertised)

    def _end_sids(self) -> Iterator[EndSid]:
        """FRR prints no locator's algorithm. Of several locators, one with an End.X SID of algorithm 0 has that too."""
        locators = [each for tlvs in self._contents for each in tlvs.locators]
        if any(each.readvertised and each.end_sids for each in locators):
            self._note("SRv6 SIDs from another level or protocol are left out")
        own = [each for each in locators if not each.readvertised]
        end_xs = [x.sid for link in self._neighbors for x in link.sids if isinstance(x.sid, str) and not x.algorithm]
        for locator in own:
            if locator.algorithm is None and len(own) > 1 and not any(map(locator.holds, end_xs)):
                self._note("The SIDs of a locator whose algorithm is not shown are left out")
                continue
            yield from (
                EndSid(self._scope, self._node, x, locator.mt, locator.algorithm or 0) for x in locator.end_sids
            )


def _may_be_of(risk: Neighbor, link: Neighbor) -> bool:
    """SRLGs that do not say which of several parallel links they are of count for all."""
    if (risk.system, risk.pseudonode) != (link.system, link.pseudonode):
        return False
    if comparable := [mine == x for mine in risk.addresses for x in link.addresses if (":" in mine) == (":" in x)]:
        return any(comparable)
    ids = risk.values.get("local_id"), link.values.get("local_id")
    return not all(ids) or ids[0] == ids[1]
