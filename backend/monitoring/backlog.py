"""What waits, and what has been done, as the broker and the database have it."""

from django.apps import apps
from django.db.models import Count

from backend.core.jobs import Job, State
from backend.launch.commands import Queue
from backend.live import frames
from backend.live.models import CommandRecord, Result


def queue_lengths() -> dict[str, int]:
    """The tasks that no worker has fetched yet."""
    return {queue.value: frames.client().llen(queue) for queue in Queue}


def jobs() -> dict[str, dict[str, int]]:
    """For each kind, how many of the stored jobs are in each state."""
    counts = {}
    for model in apps.get_models():
        if issubclass(model, Job):
            found = model._default_manager.order_by().values_list("state").annotate(Count("pk"))
            counts[model._meta.label_lower] = dict.fromkeys(State.values, 0) | dict(found)
    return counts


def pending_commands() -> int:
    return CommandRecord.objects.filter(result=Result.PENDING).count()


def answered_commands(twin_id: str) -> dict[str, int]:
    """By result. The log never expires and these results are final, so the counts only grow."""
    final = [each for each in Result.values if each not in (Result.PENDING, Result.UNCONFIRMED)]
    answered = CommandRecord.objects.filter(twin=twin_id, result__in=final).order_by()
    return dict.fromkeys(final, 0) | dict(answered.values_list("result").annotate(Count("pk")))
