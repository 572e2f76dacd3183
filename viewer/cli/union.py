import sys

import click

from viewer.cli.console import COMMAND_LINE, Console
from viewer.messages import Message


@click.group()
def union() -> None:
    """Send records and holdings to the national union catalogue."""


@union.command()
@click.argument("ids", nargs=-1, metavar="[ID]...")
@click.option("--dry-run", is_flag=True, help="Show each request without its secrets, and send nothing.")
@click.pass_obj
def send(console: Console, ids: tuple[str, ...], dry_run: bool) -> None:
    """Send what is new, changed or withdrawn: of these items, or of all. Exits with 1 if any fails."""
    from viewer.exchange.union import sending

    counts = {"sent": 0, "planned": 0, "failed": 0}
    with console.library() as library:
        for done in sending.dry_run(library, ids) if dry_run else sending.send_changes(library, COMMAND_LINE, ids):
            counts[done.status] += 1
            console.tell(
                f"{done.item_id}  {console.text(done.message)}", colour="red" if done.status == "failed" else None
            )
            for name, value in (done.request or {}).items():
                console.tell(f"{name}={value}", indent=1)
    if dry_run:
        console.tell(Message("{count:request|requests} would be sent.", count=counts["planned"]), bold=True)
    else:
        console.tell(
            Message("{sent:,} sent, {failed:,} failed.", sent=counts["sent"], failed=counts["failed"]), bold=True
        )
    sys.exit(counts["failed"] > 0)


@union.command()
@click.argument("item_id", metavar="ID")
@click.argument("control", required=False)
@click.option("--absent", is_flag=True, help="The centre has no record of it, so that one may be created.")
@click.option("--no-holding", is_flag=True, help="The holding that waits to be deleted is gone already.")
@click.pass_obj
def settle(console: Console, item_id: str, control: str | None, absent: bool, no_holding: bool = False) -> None:
    """Enter the CONTROL number that an item has at the centre, or say that it has none."""
    from viewer.exchange.union import sending

    if absent + no_holding + (control is not None) != 1:
        raise click.UsageError(console.text(Message("Give one of a control number, --absent and --no-holding.")))
    with console.library() as library:
        if no_holding:
            sending.settle_holding(library, COMMAND_LINE, item_id)
        else:
            sending.settle(library, COMMAND_LINE, item_id, control)
    console.tell(Message("Saved."))


@union.command()
@click.argument("where", type=click.Choice(["here", "elsewhere"]))
@click.pass_obj
def earlier(console: Console, where: str) -> None:
    """Say whether what was sent by an earlier release, or to the last address, went to the centre that is set now."""
    from viewer.exchange.union import sending

    with console.library() as library:
        sending.settle_centre(library, COMMAND_LINE, None, is_this_centre=where == "here")
    console.tell(Message("Saved."))
