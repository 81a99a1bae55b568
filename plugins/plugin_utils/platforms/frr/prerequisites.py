"""What pathd's policies rely on and the operator owns."""

from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from .schema import PCE_PEERS, TED


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    missing = []
    if headend.uses_pce and not value_at(running.tree, PCE_PEERS):
        missing.append("a PCE, as a peer under pcep, pcc; pathd must be started with -M pathd_pcep")
    lists = (each for policy in headend.policies for path in policy.paths for each in path.segment_lists)
    ted = value_at(running.tree, TED) or {}
    if not (ted.get("enabled") and ted.get("import")) and any(
        hop.type != "A" for each in lists for hop in each.segments
    ):
        missing.append("mpls-te on and mpls-te import, without which pathd cannot find the label of a node or a link")
    return missing
