"""Search: by name, and through every page and spoken line."""
