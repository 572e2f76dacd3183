"""The schema's history. Revisions are numbered 0001, 0002 and so on, and their files begin with the number."""

from pathlib import Path

from filelock import FileLock
from sqlalchemy import Engine, inspect, text

from viewer.messages import Message, Problem

FOLDER = Path(__file__).parent


def known_revisions() -> list[str]:
    return sorted(file.name[:4] for file in (FOLDER / "versions").glob("[0-9]*.py"))


def stored_revision(engine: Engine) -> str | None:
    with engine.connect() as connection:
        if not inspect(connection).has_table("alembic_version"):
            return None
        return connection.scalar(text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def bring_up_to_date(engine: Engine, home: Path) -> None:
    with FileLock(home / "migrate.lock"):
        stored, known = stored_revision(engine), known_revisions()
        if stored is not None and stored not in known:
            raise Problem(
                Message(
                    "The library in {home} was written by a newer release of Shuying (format {stored}; this one "
                    "reads up to "
                    "{known}). Install the newer release. Nothing was changed.",
                    home=str(home),
                    stored=stored,
                    known=known[-1],
                )
            )
        if stored != known[-1]:
            upgrade(engine, known[-1])


def upgrade(engine: Engine, revision: str) -> None:
    """In one transaction, so that a failure leaves the old format whole."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    with engine.execution_options(writing=True).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, revision)
