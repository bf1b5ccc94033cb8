"""The log of every process: one JSON object a line, or plain text, and never a secret."""

import datetime
import json
import logging
import os
import re
import socket
from collections.abc import Mapping
from contextvars import ContextVar
from types import MappingProxyType
from typing import Any

from twin.errors import InputError

LEVELS = "info", "debug", "warning", "error"  # the first of each is the default
FORMATS = "json", "text"
FIELDS = "twin", "task", "status_code"  # what a line takes from `extra` and from `about`

_SECRETS = re.compile(
    r"""( \bb[ts]_(?=[-\w]{20}) | \bBearer\s+
        | \b(?:link|token|password|sessionid|csrftoken|confirmation)= ) [^\s&;"']+
      | ( ://[^\s:/@]*: ) [^\s/]+ (?=@)""",
    re.VERBOSE | re.IGNORECASE,
)

_subject: ContextVar[Mapping[str, object]] = ContextVar("subject", default=MappingProxyType({}))
_role = "command"


def name_process(role: str) -> None:
    """For a server's process, whose Python warnings then go to the log too."""
    global _role
    _role = role
    logging.captureWarnings(True)


def process_name() -> str:
    return f"{_role}@{socket.gethostname()}:{os.getpid()}"


def about(**fields: object) -> None:
    """What this Celery or asyncio task logs from now on has these fields."""
    _subject.set({**_subject.get(), **fields})


def change_subject(**fields: object) -> None:
    _subject.set(fields)


def without_secrets(text: str) -> str:
    return _SECRETS.sub(r"\1\2***", text)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record), default=str)

    def fields(self, record: logging.LogRecord) -> dict[str, object]:
        time = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        given = {**_subject.get(), **vars(record)}
        fields = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "process": process_name(),
            "logger": record.name,
            "message": without_secrets(record.getMessage()),
            **{name: given[name] for name in FIELDS if name in given},
        }
        if record.exc_info:
            fields["exception"] = without_secrets(self.formatException(record.exc_info))
        return fields


class TextFormatter(JsonFormatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        line = "{time} {level} {process} {logger}: {message}".format_map(fields)
        line += "".join(f" {name}={fields[name]}" for name in FIELDS if name in fields)
        return f"{line}\n{fields['exception']}" if "exception" in fields else line


def configuration() -> dict[str, Any]:
    """Django's `LOGGING`, from the environment."""
    level = _chosen("BEAMTWIN_LOG_LEVEL", LEVELS).upper()
    plain = _chosen("BEAMTWIN_LOG_FORMAT", FORMATS) == "text"
    # Below warnings, libraries tell of every task and handshake, some with arguments and headers.
    others = "ERROR" if level == "ERROR" else "WARNING"
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": TextFormatter if plain else JsonFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": others},
        "loggers": {
            "backend": {"level": level},
            "django": {"handlers": [], "level": others},
            "django.request": {"filters": [_is_no_probe]},
        },
    }


def _is_no_probe(record: logging.LogRecord) -> bool:
    """A health check's 503 is its answer, and comes ten times a second during a start."""
    path = getattr(getattr(record, "request", None), "path", None)
    return (path, getattr(record, "status_code", None)) != ("/healthz", 503)


def _chosen(variable: str, choices: tuple[str, ...]) -> str:
    text = os.environ.get(variable, "").strip() or choices[0]
    if text.lower() not in choices:
        raise InputError.at(variable, f"{text!r} is not one of {', '.join(choices)}")
    return text.lower()
