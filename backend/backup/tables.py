"""Which of the database's tables are Beamtwin's, and how they are made up."""

from django.apps import apps
from django.db import connection
from psycopg import sql

MIGRATIONS = "django_migrations"


def own_tables() -> list[str]:
    """Found by name, as those of an earlier or a later version are not today's models."""
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    return [name for name in connection.introspection.table_names() if name.startswith(prefixes)]


def columns_of(table: str) -> list[str]:
    """Those that hold data of their own."""
    query = """SELECT attname FROM pg_attribute WHERE attrelid = quote_ident(%s)::regclass
        AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum"""
    return [name for (name,) in connection.connection.execute(query, [table])]


def listing(names: list[str]) -> sql.Composable:
    return sql.SQL(", ").join(map(sql.Identifier, names))


def copying(table: str, columns: list[str], direction: sql.SQL) -> sql.Composed:
    statement = sql.SQL("COPY {} ({}) {} (FORMAT binary)")
    return statement.format(sql.Identifier(table), listing(columns), direction)
