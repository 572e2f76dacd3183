"""Finding and reading a contractor's disk. The result is plain values and findings; nothing is stored here."""
