"""What segment lists do in a topology, and computing them. Importing any of it loads numpy and scipy."""
