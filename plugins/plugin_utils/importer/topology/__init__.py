"""What `srte topology` reads and writes. The conversion between the two is in lsdb/."""
