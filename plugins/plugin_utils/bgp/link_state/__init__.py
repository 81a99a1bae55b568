"""SR Policy state in BGP-LS (RFC 9857)."""
