"""What writes the generated files: make docs."""
