import re

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from viewer.collection import other_names, recycle_bin, remarks  # noqa: F401  They declare tables too.
from viewer.collection.library import Library
from viewer.collection.models import Base
from viewer.messages import Problem


def test_the_migrations_build_the_tables_that_the_models_describe(library):
    with library.engine.connect() as connection:
        # The search indexes are spelled differently for each database, and have no model.
        options = {
            "include_name": lambda name, *_: (
                not re.match("text_index|name_index|huey_|items_closed|passages_by|names_by_(fol|syl|ini)", name or "")
            )
        }
        differences = compare_metadata(MigrationContext.configure(connection, opts=options), Base.metadata)
    assert [found for found in differences if "sort_title" not in str(found)] == []


def test_a_home_from_a_newer_release_is_refused(library):
    with library.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Problem, match="newer release"):
        Library(library.settings)
