"""Commands that look after a library while it is being served."""

import sys
from pathlib import Path

import click

from viewer.cli.console import Console
from viewer.messages import Message, Problem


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


@click.command()
@click.argument("file", type=click.Path(path_type=Path), required=False)
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Copy only what this folder lacks, and keep several days' states.",
)
@click.option("--new-disk", is_flag=True, help="Confirm that an empty disk has taken the place of the folder's own.")
@click.pass_obj
def backup(console: Console, file: Path | None, into: Path | None = None, new_disk: bool = False) -> None:
    """Write the whole library, less its cache, to a new FILE or into a folder. It can be served meanwhile."""
    from viewer.cli.progress import progress_bar
    from viewer.collection.backup import SAME_DISK, back_up, back_up_into, note_backup, shares_the_librarys_disk
    from viewer.formats.file_names import readable

    place = file or into
    if not place or (file and into):
        raise click.UsageError(console.text(Message("Give either a file's name or --into with a folder.")))
    with console.library() as library, progress_bar(console) as bar:
        try:
            done = back_up_into(library, into, bar, is_new_disk=new_disk) if into else None
            faulty = done.faulty if done else back_up(library, place, bar)
        except Problem:
            console.log_outcome(library, Message("Backup"), readable(str(place)), Message("Failed"))
            raise
        note_backup(library, place, is_whole=not faulty)
        lacking = Message("Lacked {count:file|files}", count=len(faulty)) if faulty else None
        console.log_outcome(library, Message("Backup"), readable(str(place)), lacking)
        if shares_the_librarys_disk(library, place):
            console.tell(SAME_DISK, colour="yellow")
    console.tell(Message("Wrote {file}", file=str(done.state if done else place)))
    if done:
        console.tell(Message("{files:file|files}, of which {copied:,} were new.", files=done.files, copied=done.copied))
    if faulty:
        _name_files(console, faulty)
        console.complain(
            Message(
                "The backup lacks a sound copy of {count:file|files}, lost or changed in the library. Run `shuying "
                "fixity`, load the deliveries that it names, and back up again.",
                count=len(faulty),
            )
        )
        sys.exit(1)


def _name_files(console: Console, names: list[str]) -> None:
    from viewer.deliveries.findings import some_of

    console.complain(some_of(names))


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.pass_obj
def restore(console: Console, file: Path) -> None:
    """Restore a backup zip or folder into a home with no items. A library is never overwritten."""
    from viewer.cli.progress import progress_bar
    from viewer.collection import backup as backups

    with progress_bar(console) as bar:
        left_out = backups.restore(console.settings, file, bar)
    console.tell(Message("The library is in {home}.", home=str(console.settings.home)))
    if left_out:
        _name_files(console, left_out)
        console.complain(
            Message(
                "The backup had no sound copy of {count:file|files}. Run `shuying fixity`, and load the deliveries "
                "that it names.",
                count=len(left_out),
            )
        )
        sys.exit(1)


@click.command()
@click.pass_obj
def fixity(console: Console) -> None:
    """Name stored files that are missing, changed or unexpected. Exits with 1 if there are any."""
    from viewer.cli.progress import progress_bar
    from viewer.collection.fixity import FAULTS, check_fixity, how_to_clear

    with console.library() as library, progress_bar(console) as bar:
        result = check_fixity(library, bar)
    for fault, *names in result["faults"]:
        console.tell(
            Message("[{severity}] {place}", severity=FAULTS[fault], place=" ".join(filter(None, names))), colour="red"
        )
    console.tell(
        Message("{files:file|files} checked, {count:fault|faults}.", files=result["files"], count=result["count"]),
        bold=True,
    )
    if result["count"]:
        console.tell(how_to_clear(result))
        sys.exit(1)
