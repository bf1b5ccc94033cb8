"""What `sweep` writes: sweep.csv with a row for each piece, and sweep.json with the means too."""

import csv
import io
from collections.abc import Sequence

import msgspec

from twin.formats.formulas import as_text
from twin.proving.sweep import Design, Row, means

FORMAT = 1


def dump_sweep(design: Design, rows: Sequence[Row]) -> bytes:
    data = {"format": FORMAT, "design": design, "means": means(rows), "rows": rows}
    return msgspec.json.format(msgspec.json.encode(data)) + b"\n"


def sweep_csv(design: Design, rows: Sequence[Row]) -> bytes:
    figures = dict.fromkeys(name for row in rows for name in row.figures)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*design.grid, "seed", *figures, "problem"])
    for row in rows:
        problem = as_text("; ".join(map(str, row.problems)))
        values = (f"{value:.15g}" for value in row.parameters.values())
        writer.writerow([*values, row.seed, *map(row.figures.get, figures), problem])
    return out.getvalue().encode()
