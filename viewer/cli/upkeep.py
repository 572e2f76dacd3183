"""Commands that look after a library while it is being served."""

import click

from viewer.cli.console import Console
from viewer.messages import Message


@click.command()
@click.pass_obj
def reindex(console: Console) -> None:
    """Rebuild the search indexes from the stored text. Readers can go on searching meanwhile."""
    from viewer.cli.progress import progress_bar
    from viewer.collection.search import rebuilding

    with console.library() as library, progress_bar(console) as bar:
        count = rebuilding.reindex(library, bar)
    console.tell(Message("The search index of {count:item|items} was rebuilt.", count=count))


@click.command()
@click.pass_obj
def warm(console: Console) -> None:
    """Render covers, pages and thumbnails ahead, on all cores. Run it again to go on after an interruption."""
    from viewer.cli.progress import progress_bar
    from viewer.collection import warming

    with console.library() as library, progress_bar(console) as bar:
        done = warming.warm(library, bar)
    console.tell(
        Message(
            "Pictures: {rendered:,} rendered, {cached:,} already in the cache, {failed:,} could not be drawn.",
            rendered=done.rendered,
            cached=done.cached,
            failed=done.failed,
        )
    )
    if done.full:
        console.tell(
            Message(
                "The cache is full, so the rest will be rendered when they are read. SHUYING_CACHE_MB sets its size."
            )
        )
