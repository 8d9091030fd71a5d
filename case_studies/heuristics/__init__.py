"""The papers' own algorithms, held against the exact front."""
