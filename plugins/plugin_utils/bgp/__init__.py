"""BGP: the SR Policy and BGP-LS codecs, and the session that carries their messages."""
