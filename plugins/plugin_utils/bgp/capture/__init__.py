"""BGP messages in files: pcap, hex text and raw bytes."""
