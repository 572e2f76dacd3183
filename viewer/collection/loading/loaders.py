"""Names the class that plans each kind of item from a reading."""

import pkgutil

from viewer.collection.loading.item import ItemLoad

__all__: list[str] = []

# Each is imported at its first use, since it brings its decoders with it.
LOADERS = {
    "book": "viewer.collection.loading.books:BookLoad",
    "course": "viewer.collection.loading.courses:CourseLoad",
    "immersive": "viewer.collection.loading.immersive:ImmersiveLoad",
}


def loader_of(kind: str) -> type[ItemLoad]:
    loader: type[ItemLoad] = pkgutil.resolve_name(LOADERS[kind])
    return loader
