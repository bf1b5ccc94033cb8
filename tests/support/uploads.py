"""A planner who keeps uploading timetables to a rig, each until it has a final answer."""

import threading
from itertools import count

from backend.failover.witness import insist

DRAFTS = "/lines/yunxi/timetables"
SHEET = b"trip,station,arrival,departure\nX1,YQ,,23:30:00\nX1,LW,23:33:00,\n"
BOUNDARY = "sheet"


def upload(rig, name):
    head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{name}.csv"'
    form = f"{head}\r\n\r\n{SHEET.decode()}\r\n--{BOUNDARY}--\r\n"
    return insist(rig, DRAFTS, form.encode(), f"multipart/form-data; boundary={BOUNDARY}")


class Uploader(threading.Thread):
    def __init__(self, rig):
        super().__init__(daemon=True)
        self.rig, self.answers, self._done = rig, [], threading.Event()

    def run(self):
        for number in count():
            self.answers.append(upload(self.rig, f"upload-{number}"))
            if self._done.wait(0.5):
                return

    def miscounted(self):
        """Stops. Counts the uploads that failed, and the drafts that are missing or surplus."""
        self._done.set()
        self.join()
        stored = {each["id"] for each in self.rig.read(DRAFTS) if each["name"].startswith("upload")}
        made = [answer.body["id"] for answer in self.answers if answer.status == 201]
        return len(self.answers) - len(made) + len(stored ^ set(made))
