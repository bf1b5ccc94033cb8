"""Puts a backup in place of the database, in one transaction: a failure changes nothing."""

from pathlib import Path
from shutil import copyfileobj
from zipfile import ZipFile

import psycopg
from django.core.management import call_command
from django.db import Error, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Now
from psycopg import sql

from backend.backup import tables
from backend.backup.archive import Manifest, Table
from backend.live.models import LiveTwin
from twin.errors import InputError


def restore(path: Path, manifest: Manifest, *, overwrite: bool) -> None:
    """`manifest` is what `archive.check` gave. This process needs a PGAPPNAME of its own."""
    _check_migrations(path, manifest)
    try:
        with transaction.atomic(), ZipFile(path) as file:
            _clear(overwrite)
            _make_tables(manifest)
            for table in manifest.tables:
                _fill(table, file)
            connection.connection.execute("SET CONSTRAINTS ALL IMMEDIATE")
            call_command("migrate", verbosity=0, skip_checks=True)
            LiveTwin.objects.update(leased_until=Now())  # this server's clock may be another
            connection.connection.execute("ANALYZE")
    except (Error, psycopg.Error) as error:
        cause = f"could not be restored, and nothing is changed: {str(error).splitlines()[0]}"
        raise InputError.at(str(path), cause) from None


def _check_migrations(path: Path, manifest: Manifest) -> None:
    applied, known = set(manifest.migrations), MigrationLoader(None).graph.node_map
    if unknown := applied - set(known):
        cause = f"is from a later Beamtwin ({manifest.version}, with {'.'.join(min(unknown))})"
        raise InputError.at(str(path), f"{cause}; upgrade first")
    if not applied or any(
        parent.key not in applied for m in applied for parent in known[m].parents
    ):
        raise InputError.at(str(path), "is damaged in its list of migrations")


def _clear(overwrite: bool) -> None:
    if not (present := tables.own_tables()):
        return
    if not overwrite:
        raise InputError.at("database", "already holds an installation; --overwrite replaces it")
    others = """SELECT 1 FROM pg_stat_activity WHERE datname = current_database()
        AND backend_type = 'client backend'
        AND application_name <> current_setting('application_name')"""
    if connection.connection.execute(others).fetchone():
        raise InputError.at("database", "is in use; stop the web processes and the workers first")
    connection.connection.execute(sql.SQL("DROP TABLE {} CASCADE").format(tables.listing(present)))


def _make_tables(manifest: Manifest) -> None:
    """Empty, and as they were when the backup was made."""
    executor, wanted = MigrationExecutor(connection), set(manifest.migrations)
    loader = executor.loader
    whole = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    plan = [(step, back) for step, back in whole if (step.app_label, step.name) in wanted]
    executor.migrate(manifest.migrations, plan)
    made = [name for name in tables.own_tables() if name != tables.MIGRATIONS]
    if strange := {table.name for table in manifest.tables} - set(made):
        raise InputError.at(min(strange), "is in the backup, but is no table of Beamtwin's")
    connection.connection.execute("SET CONSTRAINTS ALL IMMEDIATE")  # a migration may add rows
    connection.connection.execute(sql.SQL("TRUNCATE {}").format(tables.listing(made)))
    connection.connection.execute("SET CONSTRAINTS ALL DEFERRED")


def _fill(table: Table, file: ZipFile) -> None:
    statement = tables.copying(table.name, table.columns, sql.SQL("FROM STDIN"))
    with connection.connection.cursor() as cursor:
        with file.open(table.member) as member, cursor.copy(statement) as rows:
            copyfileobj(member, rows)
        if cursor.rowcount != table.rows:
            cause = f"has {cursor.rowcount} of its {table.rows} rows, so nothing is restored"
            raise InputError.at(table.member, cause)
        for column, last in table.counters.items():
            counting = "SELECT setval(pg_get_serial_sequence(quote_ident(%s), %s), %s)"
            cursor.execute(counting, [table.name, column, last])
