"""Ways to damage a valid file: in its bytes, its cells, its structure, or a member of its zip."""

import copy
import csv
import io
import json
import re
import tomllib
import zipfile

import tomli_w

NUMBERS = (
    *(0, -1, 1, 2, 255, 65_536, 86_400, 172_800, 2**31, 2**63, -(2**63) - 1, 10**30, 10**400),
    *(-0.0, 0.5, 1e-9, 5e-324, 1e9, 1e308, -1e308, float("inf"), float("-inf"), float("nan")),
)
TEXTS = (
    *("", " ", "\0", "\n", "'", '"', "{", "{0}", "{x.y}", "%s", "$", "$x", "<b>", "=1+1", "../x"),
    *("x" * 300, "9" * 5000, "²", "٣", "\u202e", "🚝", "nan", "inf", "-1", "1e999", "1e9", "0"),
    *("24:00", "47:59:59", "48:00", "-1:00", "99999999:00:00", "6:60", "00000000", "99991231"),
    *("1/0", "9**9**9", "1e308 * 1e308", "-" * 3000 + "1", "(" * 300 + ")" * 300, "none", "a.b"),
)
# No encoder writes these, so each stands in the document as its key and is put in afterwards.
RAW = {
    "@lists": "[" * 5000 + "]" * 5000,
    "@fewer lists": "[" * 200 + "]" * 200,
    "@digits": "9" * 5000,
    "@hexadecimal": "0x" + "f" * 5000,
    "@dotted": "{" + "a." * 2000 + "a = 1}",
    "@overflow": "1e999",
    "@surrogate": '"\\ud800"',
}
SHAPES = (None, True, False, [], {}, [[]], [{}], [1, "a"], {"a": 1}, *RAW)
BYTES = b"\0", b"\xff", b"\xef\xbb\xbf", b"\r", b"\n", b'"', b",", b"\t", b"[", b"]", b"-", b"9e9"


def in_bytes(random, data):
    at, length = random.randrange(len(data) + 1), random.choice((1, 1, 2, 8, 60))
    head, piece, tail = data[:at], data[at : at + length], data[at + length :]
    others = b"", piece * 2, piece * 200, random.randbytes(length), random.choice(BYTES) + piece
    return head if random.random() < 0.1 else head + random.choice(others) + tail


def in_tokens(random, data):
    """Replaces a word or a number, and so keeps the syntax round it."""
    tokens = list(re.finditer(rb"[\w.]+", data))
    if not tokens:
        return data
    old, other = random.choice(tokens), random.choice(tokens)[0]
    new = random.choice((other, str(random.choice(NUMBERS + TEXTS)).encode()))
    return data[: old.start()] + new + data[old.end() :]


def in_tree(random, tree):
    """Removes, repeats or replaces one value of a tree of lists and dicts."""
    tree = copy.deepcopy(tree)
    holder, key = _place_in(random, tree)
    if holder is None:
        return tree
    chance = random.random()
    if chance < 0.15:
        del holder[key]
    elif chance < 0.25 and isinstance(holder, list):
        holder.insert(random.randrange(len(holder)), holder[key])
    elif chance < 0.4:
        holder[key] = copy.deepcopy(random.choice(SHAPES + NUMBERS + TEXTS))
    else:
        holder[key] = _of_its_type(random, holder[key], list(_namesakes(tree, key)))
    return tree


def _place_in(random, tree):
    """Each branch is as likely as its siblings, so a long list does not hide a short one."""
    holder = key = None
    while isinstance(tree, dict | list) and tree and (holder is None or random.random() < 0.9):
        holder = tree
        key = random.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
        tree = holder[key]
    return holder, key


def _namesakes(tree, wanted):
    """The values under the same key elsewhere, which make repeated ids and wrong references."""
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from [value] if key == wanted else _namesakes(value, wanted)


def _of_its_type(random, value, namesakes):
    if random.random() < 0.35:
        return copy.deepcopy(random.choice(namesakes))
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float) and abs(value) < 1e300:
        near = value + 1, value - 1, -value, value * 10, value * 1000, value // 2, value / 100
        return random.choice(random.choice((near, NUMBERS)))
    if isinstance(value, list):
        return random.choice(([], value[:1], value[::-1], value * 2))
    return random.choice(TEXTS) if isinstance(value, str) else {}


def _with_raw(text):
    for key, raw in RAW.items():
        text = text.replace(f'"{key}"', raw)
    return text.encode()


def in_json(random, data):
    return _with_raw(json.dumps(in_tree(random, json.loads(data)), separators=(",", ":")))


def in_toml(random, data):
    return _with_raw(tomli_w.dumps(_without_none(in_tree(random, tomllib.loads(data.decode())))))


def to_bounds(ranges):
    """Puts a few numbers of a TOML file at the ends of what is allowed, in one table or in all."""

    def damage(random, data):
        tree = tomllib.loads(data.decode())
        tables = [tree, *(row for rows in tree.values() if isinstance(rows, list) for row in rows)]
        for field in random.sample(sorted(ranges), random.randint(1, 3)):
            holders, bound = (
                [each for each in tables if field in each],
                random.choice(ranges[field]),
            )
            for table in random.choice((holders, holders[:1], holders[-1:])):
                table[field] = bound
        return tomli_w.dumps(tree).encode()

    return damage


def everywhere(random, data):
    """Renames something throughout, so that the references to it still hold."""
    names = re.findall(rb'(?<=["\n,])[A-Za-z0-9][\w-]{0,12}(?=[",])', data)
    new = json.dumps(random.choice(TEXTS), ensure_ascii=False)[1:-1].encode()
    whole = rb'(?<=["\n,])' + random.choice(names) + rb'(?=[",])'
    return re.sub(whole, lambda _: new, data)


def _without_none(tree):
    if isinstance(tree, dict):
        return {key: _without_none(value) for key, value in tree.items() if value is not None}
    return [_without_none(v) for v in tree if v is not None] if isinstance(tree, list) else tree


def in_cells(random, data):
    rows, text = in_tree(random, list(csv.reader(io.StringIO(data.decode())))), io.StringIO()
    csv.writer(text).writerows(row if isinstance(row, list) else [row] for row in rows)
    return text.getvalue().encode()


def in_zip(*ways):
    """Damages, or leaves out, one member of a zip that is itself sound."""

    def damage(random, data):
        source, out = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        members = {name: source.read(name) for name in source.namelist()}
        name = random.choice([name for name in members if not re.search("theme|docProps", name)])
        members[name] = random.choice(ways)(random, members[name])
        if random.random() < 0.05:
            del members[name]
        with zipfile.ZipFile(out, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content)
        return out.getvalue()

    return damage
