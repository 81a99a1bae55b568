"""BGP's messages and path attributes, whatever their address family."""
