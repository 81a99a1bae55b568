"""The SR Policy address family (RFC 9830), with the drafts' sub-TLVs."""
