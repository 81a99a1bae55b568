"""BGP-LS: the state of SR Policies (RFC 9857), and in topology/ the IGP's nodes, links and prefixes."""
