"""A client for routers' command lines."""
