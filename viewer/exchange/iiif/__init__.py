"""IIIF Image 3, Presentation 3 and Content Search."""
