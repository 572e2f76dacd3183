"""The register of CDOIs: resolving, looking up, registering, and the standard's two workbooks."""
