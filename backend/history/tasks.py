from backend.celery import app
from backend.history.store import prune


@app.task
def prune_events() -> None:
    prune()
