"""The lines of FRR's `show isis database detail`."""

from .tlvs import FLAGS, Tlvs, syntax

SYSTEM_ID = r"[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}"

_NEIGHBOR = rf"(?P<system>{SYSTEM_ID})\.(?P<pseudonode>[0-9a-f]{{2}})"
_MT = r"(?: (?P<mt>[a-z0-9-]+))?"
_STATE = r"(?:Normal|Anomalous)"

SYNTAX = syntax(
    {
        r".*\(Bytes/sec\)|Unreserved Bandwidth:": Tlvs.bandwidth,
        rf"(?:IS|(?P<wide>Extended|MT)) Reachability: {_NEIGHBOR} \(Metric: (?P<igp>\d+)\){_MT}": Tlvs.neighbor,
        r"(?:Extended |MT )?IP(?:v6)? Reachability: (?P<prefix>\S+) \(Metric: (?P<metric>\d+)\)"
        rf"(?P<foreign>(?: Down| External)*){_MT}": Tlvs.prefix,
        r"Link Local ID: (?P<local_id>\d+)": Tlvs.identifiers,
        r"Link Remote ID: (?P<remote_id>\d+)": Tlvs.identifiers,
        r"(?:Local|(?P<remote>Remote)) Interface IP(?:v6)? Address\(es\): (?P<address>\S+)": Tlvs.link_address,
        r"Admin(?:istrative)? Group: (?P<word>0x[0-9a-f]{1,8})": Tlvs.admin_group,
        r"(?:Bit positions: )?(?P<bits>\d{1,4}(?:, \d{1,4})*),?": Tlvs.admin_bits,
        r"Traffic Engineering Metric: (?P<te>\d+)": Tlvs.metric,
        rf"{_STATE} Min/Max Link Delay: (?P<delay>\d+) / \d+ \(micro-sec\)": Tlvs.metric,
        rf"{_STATE} Average Link Delay: (?P<average_delay>\d+) \(micro-sec\)": Tlvs.metric,
        rf"(?:Lan-)?Adjacency-SID: (?P<sid>\d+), Weight: \d+, Flags:{FLAGS}": Tlvs.adjacency_label,
        rf"Neighbor-ID: (?P<neighbor>{SYSTEM_ID})": Tlvs.lan_neighbor,
        rf"SRv6 (?:Lan )?End\.X SID: (?P<sid>\S+), Algorithm: (?P<algorithm>[\w -]+), .*Flags:{FLAGS}"
        rf"(?: Neighbor-ID: (?P<neighbor>{SYSTEM_ID}))?": Tlvs.end_x,
        r"Application Specific Link Attributes:": Tlvs.specific_attributes,
        r"L flag: (?P<legacy>[01]), SA-Length: (?P<standard>\d+), UDA-Length: (?P<user>\d+)": Tlvs.mask_lengths,
        r"Standard Applications: (?P<mask>0x[0-9a-f]{2}).*": Tlvs.applications,
        rf"(?:IPv6 )?Shared Risk Link Group: Neighbor {_NEIGHBOR}": Tlvs.risk,
        r"(?:Interface|(?P<remote>Neighbor)) IP(?:v6)? Address: (?P<address>\S+)": Tlvs.link_address,
        r"SRLG Values:(?P<numbers>[ \d]*)": Tlvs.srlgs,
        r"SR Prefix-SID (?:Index|Label): (?P<sid>\d+), Algorithm: (?P<algorithm>\d+), "
        r"Flags:(?P<flags>[ A-Z-]*PHP[ A-Z-]*)": Tlvs.prefix_sid,
        rf"SRv6 Locator: (?P<prefix>\S+) \(Metric: \d+\)(?P<down> D-flag)?{_MT}": Tlvs.locator,
        r"SRv6 End SID Endpoint Behavior: (?P<behavior>[^,]+), SID value: (?P<sid>\S+)": Tlvs.end_sid,
        r"Hostname: (?P<name>.+)": Tlvs.host,
        r"(?:IPv6 )?TE Router ID: (?P<address>\S+)": Tlvs.router_id,
        r"(?:Global )?IPv[46] Interface Address: (?P<address>\S+)": Tlvs.interface_address,
        r"MT Router Info: (?P<mt>[a-z0-9-]+)(?P<overload> Overload)?(?: Attached)?": Tlvs.mt_router,
        rf"Router Capability: (?P<address>[0-9.]+) {FLAGS}": Tlvs.capability,
        r"Segment Routing: .*Global Block Base: (?P<base>\d+) Range: (?P<size>\d+)": Tlvs.srgb,
        r"Node Maximum SID Depth: (?P<msd>\d+)": Tlvs.msd,
        r"Flex-Algo Definition: \d+": Tlvs.flex_algo,
        r"(?:Authentication|Purge Originator Identification):": Tlvs.skip_block,
        r"(?:Protocols Supported|Area Address|SR Local Block Base|SR Algorithm|\d+|SRv6|Subtlvs|(?:Sub-)+TLVs"
        r"|Ext Admin Group|Bit positions|Delay Variation|\w+ Link Packet Loss|User Defined Applications"
        r"|MT Router Info|SRv6 SID Structure [\w ]+):.*|0x[0-9a-f x]+": Tlvs.ignore,
    },
    vital=r"[\w ]*Reachability|(?:Lan-)?Adjacency-SID|SR Prefix-SID|Admin\w* Group|Traffic Engineering|\w+ Min/Max",
)
