"""What commands share: the settings, the log, and speaking to the person at the terminal."""

import contextlib
import functools
import logging
import logging.handlers
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from viewer import file_moves
from viewer.cli.terminal import BackgroundStreamHandler
from viewer.deliveries.findings import cause_of
from viewer.messages import LANGUAGES, Message, Problem
from viewer.settings import Settings, read_settings

if TYPE_CHECKING:
    from viewer.collection.library import Library

# Who the log of changes says did it.
COMMAND_LINE = "(shuying)"
_MOST_LOG_BYTES = 20 * 1024**2


class Console:
    def __init__(self, language: str | None = None) -> None:
        # Until the settings have been read, which may be the very thing that fails.
        from_variable = os.environ.get("SHUYING_LANGUAGE", "")[:2].lower()
        self._chosen = language
        self.language = language or (from_variable if from_variable in LANGUAGES else "zh")

    @functools.cached_property
    def settings(self) -> Settings:
        settings = read_settings()
        self.language = self._chosen or settings.language
        for warning in settings._warnings:
            click.secho(self.text(warning), fg="yellow", err=True)
        return settings

    @contextlib.contextmanager
    def library(self) -> Iterator["Library"]:
        from viewer.collection.library import Library

        with contextlib.closing(Library(self.settings)) as library:
            self.settings = library.settings
            self.language = self._chosen or self.settings.language
            self.start_log(to_terminal=False)
            yield library

    def log_outcome(self, library: "Library", task: Message, subject: str, shortfall: Message | None) -> None:
        """Adds a line to the desk's log, unless the disk is too full for it."""
        from sqlalchemy.exc import SQLAlchemyError

        from viewer.collection.change_log import record_outcome

        with contextlib.suppress(SQLAlchemyError), library.writing() as session:
            record_outcome(session, COMMAND_LINE, task, subject, shortfall or Message("Finished"))

    def site(self) -> str:
        if not self.settings.public_url:
            raise Problem(Message("These settings are needed first: {names}.", names="SHUYING_PUBLIC_URL"))
        return self.settings.public_url

    @contextlib.contextmanager
    def writing(self, file: Path) -> Iterator[BinaryIO]:
        """The file appears only once it is whole."""
        partial = file.parent / f"{file.name}.part"
        try:
            with open(partial, "wb") as stream:
                yield stream
            file_moves.rename(partial, file)
        except OSError as error:
            raise Problem(
                Message("{file} cannot be written: {cause}.", file=str(file), cause=cause_of(error))
            ) from None
        finally:
            with contextlib.suppress(OSError):
                file_moves.delete(partial)
        # Not to standard output, which may be JSON.
        click.echo(self.text(Message("Wrote {file}", file=str(file))), err=True)

    def start_log(self, *, to_terminal: bool) -> None:
        """To `shuying.log` in the home. It is set aside only at start-up, because several processes share it."""
        handlers: list[logging.Handler] = [BackgroundStreamHandler()] if to_terminal else []
        file = self.settings.home / "shuying.log"
        with contextlib.suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            if file.exists() and file.stat().st_size > _MOST_LOG_BYTES:
                file_moves.rename(file, file.with_suffix(".old.log"))
        with contextlib.suppress(OSError):
            handlers.append(logging.handlers.WatchedFileHandler(file, encoding="utf-8", errors="replace"))
        logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s", handlers=handlers, force=True)
        logging.getLogger("viewer").setLevel(logging.INFO)
        logging.raiseExceptions = False  # A full disk is reported once, in words, not by the log at each line.

    def text(self, message: Message | str) -> str:
        """Without control characters, with which a title could take over the terminal."""
        text = message.say(self.language) if isinstance(message, Message) else message
        return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)

    def tell(
        self, message: Message | str = "", *, indent: int = 0, colour: str | None = None, bold: bool = False
    ) -> None:
        click.secho("  " * indent + self.text(message), fg=colour, bold=bold or None)

    def complain(self, message: Message) -> None:
        click.secho(self.text(message), fg="red", err=True)
