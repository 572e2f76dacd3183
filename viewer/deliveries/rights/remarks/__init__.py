"""Judges free text about an item. It passes only as a plain permission, or as telling of the object."""

__all__: list[str] = []
