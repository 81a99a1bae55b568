"""YANG: compiling it, validating against it, and turning its data trees into XML and edits."""
