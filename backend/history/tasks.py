from backend.assets import store as assets
from backend.celery import app
from backend.history.store import prune
from backend.replay import retention


@app.task
def prune_events() -> None:
    prune()
    retention.prune()
    assets.prune()
