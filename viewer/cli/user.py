import sys
from collections.abc import Callable
from typing import Any

import click

from viewer.cli.console import COMMAND_LINE, Console
from viewer.messages import Message


@click.group()
def user() -> None:
    """Manage staff accounts."""


def _password_option(command: Callable[..., Any]) -> Callable[..., Any]:
    return click.option(
        "--password-stdin", is_flag=True, help="Read the password from standard input instead of asking."
    )(command)


def _password(console: Console, from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    again = console.text(Message("The password again"))
    return str(click.prompt(console.text(Message("Password")), hide_input=True, confirmation_prompt=again))


@user.command()
@click.argument("name")
@click.option("--operator", is_flag=True, help="An account that cannot delete items or manage accounts.")
@_password_option
@click.pass_obj
def add(console: Console, name: str, operator: bool, password_stdin: bool) -> None:
    """Add a staff account: an administrator, unless you say otherwise."""
    from viewer.collection.accounts import add_user

    with console.library() as library:
        password = _password(console, password_stdin)
        with library.writing() as session:
            added = add_user(session, COMMAND_LINE, name, password, administrator=not operator)
    console.tell(Message("Added the account {name}. Sign in at /staff/.", name=added.name))


@user.command()
@click.argument("name")
@_password_option
@click.pass_obj
def password(console: Console, name: str, password_stdin: bool) -> None:
    """Set an account's password, which ends its sign-ins."""
    from viewer.collection import accounts
    from viewer.collection.change_log import record

    with console.library() as library:
        new = _password(console, password_stdin)
        with library.writing() as session:
            accounts.set_password(accounts.find_user(session, name), new)
            record(session, COMMAND_LINE, done := Message("Changed the password of {name}", name=name))
    console.tell(done)
