"""A planner's program, and trips for the line of three stations."""

import msgspec
from django.core.files.uploadedfile import SimpleUploadedFile

from twin.timetable import Call, Trip

SEVEN = 7 * 3600


def trip(name, start_s=SEVEN, stations="ABC", run_s=200):
    """As JSON. It stands for 40 s at the middle station."""
    first, middle, last = stations
    calls = (
        Call(first, None, start_s),
        Call(middle, start_s + run_s, start_s + run_s + 40),
        Call(last, start_s + 2 * run_s + 40),
    )
    return msgspec.json.decode(msgspec.json.encode(Trip(name, calls)))


class Api:
    """Each call asserts its status, and returns the JSON."""

    def __init__(self, client, line_id):
        self.client, self.line = client, f"/lines/{line_id}"

    def __call__(self, method, path, body=None, status=200):
        data = body if isinstance(body, bytes) else msgspec.json.encode(body)
        answer = self.client.generic(method, f"/api/v1{path}", data, "application/json")
        assert answer.status_code == status, answer.content
        return answer.json() if answer.content else None

    def get(self, path, status=200):
        return self("GET", path, b"", status)

    def upload(self, data, file_name="day.csv", status=201, **fields):
        form = {"file": SimpleUploadedFile(file_name, data), **fields}
        answer = self.client.post(f"/api/v1{self.line}/timetables", form)
        assert answer.status_code == status, answer.content
        return answer.json()

    def draft(self, *trips, name="Weekday"):
        """The path of a new draft, which is at version 2 if it has trips."""
        path = f"/timetables/{self('POST', f'{self.line}/drafts', {'name': name}, 201)['id']}"
        self.patch(path, 1, put=trips)
        return path

    def patch(self, draft, version, status=200, **edit):
        return self("PATCH", draft, {"version": version, **edit}, status)

    def publish(self, draft, status=201):
        return self("POST", f"{draft}/revisions", {"version": self.get(draft)["version"]}, status)

    def revision(self, *trips):
        return self.publish(self.draft(*trips))["id"]
