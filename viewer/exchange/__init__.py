"""Other systems: CDOI, the union catalogue, IIIF and OAI-PMH. `site` is the public address, less its last /."""
