"""The stored library: its models, loading, queries, search and rights."""
