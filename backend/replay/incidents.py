"""Cuts an incident out of a recording, and stores one so that it replays like a recording."""

from collections.abc import Iterator
from itertools import takewhile

from django.db import transaction

from backend.accounts.models import User
from backend.core import bodies
from backend.core.jobs import Full, take_turns
from backend.replay import files, records, streams
from backend.replay.models import Incident, Piece, Recording, Stream
from backend.replay.records import Dossier
from twin.errors import ProblemCode
from twin.timetable import DAY_S, clock_text

MOST = 200  # in the whole installation
PIECE_ENTRIES = 10


def export(
    recording: Recording, from_t: float = -DAY_S, until_t: float = 3 * DAY_S, name: str = ""
) -> tuple[bytes, Dossier]:
    """The file of all that was recorded between these seconds. Raises InputError."""
    spans = [(max(first, from_t), min(last, until_t)) for first, last in recording.spans]
    if not (spans := [(first, last) for first, last in spans if first <= last]):
        raise files.refusal(ProblemCode.NOT_RECORDED, "stretch")
    (from_t, first_end_t), until_t = spans[0], spans[-1][1]
    if until_t - from_t > files.MAX_HOURS * 3600:
        raise files.too_long("stretch")
    from_t = next(streams.read(recording.pk, Stream.FRAMES, from_t)).t  # of the frame that stood
    spans[0] = from_t, first_end_t
    found = records.records_of(recording)
    when = f"{recording.date} {clock_text(max(from_t, 0))}"
    dossier = Dossier(
        name=bodies.clean_name(name.strip() or f"{found.twin} {when}"),
        twin=found.twin,
        day=recording.day,
        date=recording.date,
        spans=spans,
        line=found.line_file,
        alarms=found.alarms(from_t, until_t),
        events=found.events(from_t, until_t),
        commands=found.commands(from_t, until_t),
        calls=found.calls(-DAY_S, until_t),
        samples=found.samples(-DAY_S, until_t),
    )
    return files.write(dossier, _entries(recording, from_t, until_t)), dossier


def _entries(
    recording: Recording, from_t: float, until_t: float
) -> Iterator[tuple[Stream, streams.Entry]]:
    for stream in Stream:
        entries = streams.read(recording.pk, stream, from_t)
        yield from ((stream, entry) for entry in takewhile(lambda e: e.t <= until_t, entries))


def keep(
    recording: Recording,
    owner: User,
    from_t: float = -DAY_S,
    until_t: float = 3 * DAY_S,
    name: str = "",
) -> Incident:
    """A copy that outlasts the retention, and the sandbox that it may have come from."""
    return store(export(recording, from_t, until_t, name)[0], owner)


@transaction.atomic
def store(data: bytes, owner: User) -> Incident:
    """Stores a user's file, or nothing. Raises InputError or Full."""
    take_turns(Incident)  # which also leaves the processor to one file at a time
    if Incident.objects.count() >= MOST:
        raise Full(f"There are already {MOST} incidents. Delete one first.")
    reader = files.Reader(data)
    dossier = reader.dossier
    recording = Recording.objects.create(day=dossier.day, date=dossier.date, spans=dossier.spans)
    writers = {stream: streams.Writer(recording.pk, stream) for stream in Stream}
    pieces: list[Piece] = []
    for number, (stream, entry) in enumerate(reader.entries(), 1):
        writers[stream].add(entry)
        if number % PIECE_ENTRIES == 0:
            pieces += (new := writers[stream].take())
            recording.size += sum(len(piece.data) for piece in new)
            if recording.size > 3 * files.MAX_MB * 10**6:  # it may have been packed much harder
                raise files.too_large()
    pieces += (new := [piece for writer in writers.values() for piece in writer.take()])
    recording.size += sum(len(piece.data) for piece in new)
    Piece.objects.bulk_create(pieces, batch_size=100)
    recording.save()
    return Incident.objects.create(
        recording=recording,
        name=dossier.name,
        line_name=reader.line.name,
        line_name_zh=reader.line.name_zh,
        owner=owner,
        dossier=records.pack(dossier),
    )
