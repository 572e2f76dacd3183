"""The `shuying` command. Each command imports what it needs when it runs, so that all of them start quickly."""

import gc
import os
import sys
from typing import Any

import click

from viewer import __version__
from viewer.cli.add import add
from viewer.cli.bind import bind
from viewer.cli.cdoi import cdoi
from viewer.cli.check import check
from viewer.cli.console import Console
from viewer.cli.demo import demo
from viewer.cli.export import export
from viewer.cli.help_language import language_asked, translate_help
from viewer.cli.load import load
from viewer.cli.ocr import ocr
from viewer.cli.serve import serve
from viewer.cli.service import service
from viewer.cli.terminal import speak_chinese
from viewer.cli.union import union
from viewer.cli.upkeep import backup, fixity, reindex, restore, warm
from viewer.cli.user import user
from viewer.cli.windows_task import missing_runtime
from viewer.cli.worker import worker
from viewer.media.priority import lower_priority
from viewer.messages import LANGUAGES, Problem

# These keep every core busy, often beside a running server.
_HEAVY_COMMANDS = {"add", "backup", "check", "fixity", "load", "ocr", "reindex", "warm", "worker"}
# At Python 3.11's own 700, a fifth of a short command goes on looking for garbage among the modules that it imports.
_COLLECT_AFTER_OBJECTS = 20_000
# Tells `main` from another program that calls a command, whose priority is not ours to lower.
_OWN_PROCESS = object()


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except Problem as problem:
            context.ensure_object(Console).complain(problem.message)
            sys.exit(2)


@click.group(
    cls=_Commands,
    commands=[
        demo,
        add,
        load,
        check,
        serve,
        service,
        worker,
        user,
        reindex,
        warm,
        ocr,
        backup,
        restore,
        fixity,
        bind,
        cdoi,
        union,
        export,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.option("--lang", type=click.Choice(LANGUAGES), help="The language of messages.")
@click.option("--home", type=click.Path(), help="The library's folder, in place of SHUYING_HOME.")
@click.version_option(__version__, prog_name="shuying")
@click.pass_context
def shuying(context: click.Context, lang: str | None, home: str | None = None) -> None:
    """书影 Shuying turns a digitisation contractor's disk into a library's reading and viewing service."""
    if home:
        os.environ["SHUYING_HOME"] = home
    if context.obj is _OWN_PROCESS and context.invoked_subcommand in _HEAVY_COMMANDS:
        lower_priority()
    context.obj = Console(lang)
    if lacking := missing_runtime():
        raise Problem(lacking)


def main() -> None:
    gc.set_threshold(_COLLECT_AFTER_OBJECTS)
    speak_chinese()
    translate_help(shuying, language_asked(sys.argv[1:]))
    shuying(prog_name="shuying", obj=_OWN_PROCESS)
