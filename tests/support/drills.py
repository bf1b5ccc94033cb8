"""A drill's session, with its twin stepped by hand."""

from backend.live import lease, tasks
from backend.live.models import LiveTwin
from backend.sandboxes import lifecycle
from tests.support.live import step

JSON = "application/json"
MOST_FRAMES = 300


def ask_for_drill(client, seats, drill="train-fire"):
    body = {"drill": drill, "seats": seating(seats)}
    return client.post("/api/v1/twins/demo/training/sessions", body, JSON)


def seating(seats):
    return [{"user": user, "roles": roles} for user, roles in seats.items()]


class Classroom:
    def __init__(self, instructor, seats):
        self.instructor = instructor
        opened = ask_for_drill(instructor, seats).json()
        self.twin, self.path = opened["twin"], f"/api/v1/training/sessions/{opened['id']}"
        assert lifecycle.prepare(self.twin)
        self.restart_worker()
        self.step()

    @property
    def drill(self):
        return self.frame["sandbox"]["drill"]

    def restart_worker(self):
        LiveTwin.objects.filter(pk=self.twin).update(leased_until="2000-01-01T00:00Z")
        self.runner = tasks.recover(lease.acquire(self.twin))

    def step(self, count=1):
        self.frame = step(self.runner, count)
        return self.frame

    def run_until(self, condition):
        for _ in range(MOST_FRAMES):
            if found := condition(self.step()):
                return found
        raise AssertionError("it never happened")

    def give(self, client, kind, **arguments):
        """The answer, after the frame that takes the command; in two steps if it needs them."""
        body, path = {"kind": kind, **arguments}, f"/api/v1/twins/{self.twin}/commands"
        headers = {"Idempotency-Key": str(self.frame["seq"])}
        first = client.post(path, body, JSON, headers=headers)
        if first.status_code == 428:
            headers["Confirmation"] = first.json()["confirmation"]
            client.post(path, body, JSON, headers=headers)
        self.step()
        return first if first.status_code == 403 else client.post(path, body, JSON, headers=headers)

    def clock(self, what, **arguments):
        assert self.give(self.instructor, f"clock.{what}", **arguments).status_code == 200

    def start(self, speed=20):
        self.clock("speed", speed=speed)
        self.clock("resume")

    def end(self):
        assert self.instructor.post(f"{self.path}/end").status_code == 202
        self.step()

    def read(self, client=None):
        return (client or self.instructor).get(self.path).json()
