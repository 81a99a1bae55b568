"""The IGP's topology in BGP-LS (RFC 9552), with its Segment Routing extensions."""
