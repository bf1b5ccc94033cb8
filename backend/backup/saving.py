"""Writes a backup from one snapshot of the database, while everything goes on running."""

from importlib.metadata import version
from io import BufferedWriter
from pathlib import Path
from zipfile import ZipFile

import msgspec
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from psycopg import sql

from backend.backup import archive, tables
from backend.backup.archive import Manifest, Table
from twin.errors import InputError

# Sessions would sign in whoever has the file. They are also all that the secret key protects.
LEFT_OUT = {"django_session", "availability_worker", tables.MIGRATIONS}


def save(path: Path) -> Manifest:
    with transaction.atomic(), archive.written(path) as file:
        connection.connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        if not (names := tables.own_tables()):
            raise InputError.at("database", "holds no installation, so there is nothing to save")
        locking = sql.SQL("LOCK {} IN ACCESS SHARE MODE")  # only a migration has to wait
        connection.connection.execute(locking.format(tables.listing(names)))
        manifest = Manifest(
            kind="beamtwin-backup",
            format=archive.FORMAT,
            version=version("beamtwin"),
            made_at=timezone.now(),
            migrations=sorted(MigrationRecorder(connection).applied_migrations()),
            tables=[_save_table(name, file) for name in names if name not in LEFT_OUT],
        )
        file.writestr(archive.MANIFEST, msgspec.json.encode(manifest))
    return manifest


def _save_table(name: str, file: ZipFile) -> Table:
    table = Table(name, tables.columns_of(name), rows=0, counters=_counters_of(name))
    with connection.connection.cursor() as cursor:
        with (
            file.open(table.member, "w", force_zip64=True) as member,
            BufferedWriter(member, 2**20) as buffer,
            cursor.copy(tables.copying(name, table.columns, sql.SQL("TO STDOUT"))) as rows,
        ):
            buffer.writelines(rows)
        table.rows = cursor.rowcount
    return table


def _counters_of(table: str) -> dict[str, int]:
    query = """SELECT attname, pg_sequence_last_value(pg_get_serial_sequence(name, attname))
        FROM quote_ident(%s) AS name, pg_attribute WHERE attrelid = name::regclass
        AND attnum > 0 AND NOT attisdropped"""
    return {column: last for column, last in connection.connection.execute(query, [table]) if last}
