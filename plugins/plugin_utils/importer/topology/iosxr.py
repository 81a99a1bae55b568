"""The lines of IOS XR's `show isis database verbose`. `detail` has the same, without the sub-TLVs."""

from ...model.errors import SrteError
from .listing import Listing, Lsp
from .tlvs import FLAGS, Tlvs, syntax

_NEIGHBOR = r"(?P<system>.+)\.(?P<pseudonode>[0-9a-fA-F]{2})"
_MT = r"(?:MT \((?P<mt>[^)]+)\) )?"
_ON_LAN = r"(?: System ID: ?(?P<neighbor>\S+))?"

SYNTAX = syntax(
    {
        r"\[\d\]: \d+ kbits/sec.*|(?:Physical|Reservable \w+ pool|\w+ Pool) BW\b.*": Tlvs.bandwidth,
        rf"Metric: (?P<igp>\d+) {_MT}IS(?P<wide>-Extended)? (?!\(){_NEIGHBOR}": Tlvs.neighbor,
        rf"Metric: (?P<igp>\d+) IS \(MT-(?P<mt>IPv6)\) {_NEIGHBOR}": Tlvs.neighbor,
        rf"Metric: (?P<metric>\d+) {_MT}IP(?:v6|-Extended)?(?P<foreign>-\S+)? (?P<prefix>\S+/\d+)": Tlvs.prefix,
        r"Metric: (?P<metric>\d+) IPv6(?P<foreign>-\S+)? \(MT-(?P<mt>IPv6)\) (?P<prefix>\S+/\d+)": Tlvs.prefix,
        r"Local Interface ID: (?P<local_id>\d+)(?:, Remote Interface ID: (?P<remote_id>\d+))?": Tlvs.identifiers,
        r"Remote Interface ID: (?P<remote_id>\d+)": Tlvs.identifiers,
        r"(?:Interface|(?P<remote>Neighbor)) IP(?:v6)? Address: (?P<address>\S+)": Tlvs.link_address,
        r"Affinity: (?P<word>0x[0-9a-fA-F]{8})": Tlvs.admin_group,
        r"(?P<words>(?: ?0x[0-9a-fA-F]{8})+)": Tlvs.admin_words,
        r"Admin\. Weight: (?P<te>\d+)": Tlvs.metric,
        r"Link Min/Max Delay: (?P<delay>\d+)/\d+ us.*": Tlvs.metric,
        r"Link Average Delay: (?P<average_delay>\d+) us.*": Tlvs.metric,
        rf"(?:LAN-)?ADJ-SID: {FLAGS} weight: ?\d+ Adjacency-sid: ?(?P<sid>\d+){_ON_LAN}": Tlvs.adjacency_label,
        rf"END\.X SID: (?P<sid>\S+) {FLAGS} .*Alg: ?(?P<algorithm>\d+)": Tlvs.end_x,
        r"Application Specific Link Attributes:": Tlvs.specific_attributes,
        r"L flag: (?P<legacy>[01]), SA-Length:? (?P<standard>\d+), UDA-Length:? (?P<user>\d+)": Tlvs.mask_lengths,
        r"Standard Applications: (?P<mask>0x[0-9a-fA-F]{2}).*": Tlvs.applications,
        rf"(?:MPLS|(?P<specific>Application Specific)) SRLG: {_NEIGHBOR}": Tlvs.risk,
        r"(?P<numbers>(?: ?\[\d+\]: \d+,?)+)": Tlvs.srlgs,
        rf"Prefix Attribute Flags: {FLAGS}": Tlvs.prefix_flags,
        rf"Prefix-SID (?:Index|Label): (?P<sid>\d+), Algorithm: ?(?P<algorithm>\d+){FLAGS}": Tlvs.prefix_sid,
        rf"SRv6 Locator: {_MT}(?P<prefix>\S+) D:(?:0|(?P<down>1)) .*Algorithm: (?P<algorithm>\d+)": Tlvs.locator,
        r"END SID: (?P<sid>\S+) (?P<behavior>.+)": Tlvs.end_sid,
        r"Hostname: (?P<name>.+)": Tlvs.host,
        r"Router ID: (?P<address>\S+)": Tlvs.router_id,
        r"IPv6 Router ID: (?P<address>\S+)": Tlvs.ipv6_router_id,
        r"IP(?:v6)? Address: (?P<address>[^ /]+)": Tlvs.interface_address,
        r"MT: (?P<mt>.+) [01]/[01]/(?:0|(?P<overload>1))": Tlvs.mt_router,
        rf"Router Cap: (?P<address>[0-9.]+){FLAGS}": Tlvs.capability,
        r"(?:Segment Routing: .*)?SRGB Base: (?P<base>\d+) Range: (?P<size>\d+)": Tlvs.srgb,
        r"SRv6: O:[01]": Tlvs.srv6_capable,
        r"(?:Label Imposition|Subtype: 1, Value): (?P<msd>\d+)": Tlvs.msd,
        r"(?:SRH Max [TH]\.[Ee]ncaps|Subtype: 44, Value): (?P<srv6_msd>\d+)": Tlvs.msd,
        r"Flex-Algo Definition:": Tlvs.flex_algo,
        r"(?:Area Address|NLPID|Auth|Topology|MT|SR Local Block|SR Algorithm|Algorithm|Source Router ID|SID Structure"
        r"|Block Length|(?:Node|Link) Maximum SID Depth|SRH Max [\w. ]+|Subtype|Ext Admin Group|Link Delay Variation"
        r"|User Defined Applications|SRLGs|Flags|(?:Sub)?TLV code|Sub-TLV Length):.*|Metric: \d+ ES \S+": Tlvs.ignore,
    },
    vital=r"Metric:|(?:LAN-)?ADJ-SID:|Prefix-SID |Affinity:|Admin\. Weight:|Link Min/Max Delay:",
)


def system_ids(listing: Listing) -> list[str]:
    """Of each LSP. IOS XR prints a host name in the place of every system ID, so the name has to serve as the ID."""
    first: dict[tuple[str, str, int], Lsp] = {}
    for lsp in listing.lsps:
        if not lsp.purged and first.setdefault((lsp.system, lsp.pseudonode, lsp.fragment), lsp) is not lsp:
            problem = f"two routers are shown as {lsp.system}, so their links cannot be told apart"
            raise SrteError(f"{listing.file}:{lsp.line}: {problem}.\n  Rename one, or read the topology from BGP-LS.")
    return [lsp.system for lsp in listing.lsps]
