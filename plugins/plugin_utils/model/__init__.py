"""Plain frozen types and the pure rules over them."""
