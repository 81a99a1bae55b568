"""SSH, NETCONF and CLI sessions with routers."""
