"""A user at the maintenance routes of the demo twin."""

import json

from django.test import Client

from backend.accounts import credentials
from tests.support.live import finish_jump, step, submit

BASE = "/api/v1/twins/demo/maintenance"


class Staff:
    def __init__(self, name, role="maintainer"):
        token = credentials.new_token(credentials.ensure_user(name, role), role)
        self.client = Client(headers={"Authorization": f"Bearer {token}"})

    def get(self, route="", expect=200, **query):
        answer = self.client.get(BASE + route, query)
        assert answer.status_code == expect, answer.content
        return answer.json()

    def send(self, route, expect, method="POST", **body):
        answer = self.client.generic(method, BASE + route, json.dumps(body), "application/json")
        assert answer.status_code == expect, answer.content
        return answer.json()

    def orders(self, **query):
        return self.get("/orders", **{"origin": "fault,warning,request", **query})

    def read(self, order):
        return self.get(f"/orders/{order['id']}")

    def steps(self, order):
        return [entry["step"] for entry in reversed(self.read(order)["steps"])]

    def take(self, order, name, expect=200, **fields):
        """A step with the order as it now stands."""
        body = {"step": name, "version": self.read(order)["version"], **fields}
        return self.send(f"/orders/{order['id']}/steps", expect, **body)

    def finish(self, order, **fields):
        self.take(order, "start")
        return self.take(order, "close", **{"cause": "worn", "remedy": "renewed", **fields})


def command(runner, kind, role="admin", **arguments):
    record = submit(kind, role, **arguments)
    step(runner)
    record.refresh_from_db()
    assert record.result == "applied", record.blocker


def jump(runner, t):
    command(runner, "clock.jump", t=t)
    finish_jump(runner)
