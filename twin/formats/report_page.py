"""The frame of a printable report in Chinese and English: one HTML file, with no script."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from twin.errors import InputError
from twin.line.model import Line

STYLE = """
body { font: 14px/1.45 system-ui, "Noto Sans CJK SC", "PingFang SC", "Microsoft YaHei", sans-serif;
  color: #1b2430; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; margin-bottom: .2rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; border-bottom: 1px solid #1b2430;
  break-after: avoid }
table { border-collapse: collapse; width: 100%; margin: .6rem 0;
  font-variant-numeric: tabular-nums }
th, td { border: 1px solid #c3cad3; padding: .25rem .5rem; text-align: left;
  overflow-wrap: break-word }
th { background: #eef1f5; font-weight: 600 }
tr, figure, section { break-inside: avoid }
figure { margin: .6rem 0 } figure > svg { width: 100%; height: auto }
[lang=en] { color: #4a5666 } th [lang=en], td [lang=en], p [lang=en] { display: block }
.met, .met [lang=en] { color: #146c2e }
.missed, .missed [lang=en] { color: #b3261e; font-weight: 600 }
@page { size: A4; margin: 14mm }
@media print { body { margin: 0; font-size: 11px; print-color-adjust: exact } }
"""


class Html(str):
    """Markup. Any other text is escaped where it is put into a page."""

    __slots__ = ()


def markup(content: object) -> Html:
    return content if isinstance(content, Html) else Html(escape(str(content)))


def tag(name: str, *content: object) -> Html:
    return Html(f"<{name}>{''.join(map(markup, content))}</{name}>")


def both(zh: str, en: str) -> Html:
    return Html(f'{escape(zh)} <span lang="en">{escape(en)}</span>')


def verdict(met: bool | None) -> Html:
    if met is None:
        return Html("—")
    words = both("满足", "Met") if met else both("不满足", "Missed")
    return Html(f'<span class="{"met" if met else "missed"}">{words}</span>')


def table(heads: Sequence[Html], rows: Iterable[Sequence[object]]) -> Html:
    body = (tag("tr", *(tag("td", "—" if c is None else c) for c in row)) for row in rows)
    head = tag("tr", *(tag("th", words) for words in heads))
    return tag("table", tag("thead", head), tag("tbody", *body))


def page(line: Line, zh: str, en: str, body: Iterable[Html]) -> bytes:
    name_zh = line.name_zh or line.name
    return (
        '<!doctype html><html lang="zh-Hans"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', f'{name_zh} {zh} · {line.name}: {en}')}<style>{STYLE}</style></head><body>"
        f"{tag('h1', both(zh, en))}"
        f"{tag('p', both(f'{name_zh}，Beamtwin 仿真结果', f'{line.name}, simulated by Beamtwin'))}"
        f"{''.join(body)}</body></html>\n"
    ).encode()


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Without files it only makes the folder, which finds a bad one before a long run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (folder / name).write_bytes(data)
    except OSError as error:
        place = str(error.filename or folder)
        raise InputError.at(place, f"cannot write: {error.strerror}") from None
