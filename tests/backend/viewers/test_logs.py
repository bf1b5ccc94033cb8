import contextvars
import json
import logging
import sys

import pytest

from backend.monitoring import logs
from twin.errors import InputError

SECRET = "Zq3-k_8vN2xW5yT7uB1cD4eF6gH9jL0mP"


def line(formatter, message, **extra):
    try:
        raise ValueError(message)
    except ValueError:
        record = logging.getLogger().makeRecord(
            "backend.live", logging.ERROR, "", 0, "%s", (message,), sys.exc_info(), extra=extra
        )
    return formatter.format(record)


def test_a_record_is_one_line_of_json_with_its_twin_and_its_traceback():
    def work():
        logs.about(twin="demo")
        return line(logs.JsonFormatter(), 'two\n"lines"', request="not for the log")

    text = contextvars.Context().run(work)

    fields = json.loads(text)
    assert "\n" not in text
    assert list(fields) == ["time", "level", "process", "logger", "message", "twin", "exception"]
    assert (fields["level"], fields["twin"], fields["message"]) == ("error", "demo", 'two\n"lines"')


@pytest.mark.parametrize("formatter", [logs.JsonFormatter(), logs.TextFormatter()])
@pytest.mark.parametrize(
    "form",
    [
        "GET /sign-in?link={}&next=/",
        "http://host/watch#bs_{}",
        "the token bt_{} is unknown",
        "Authorization: Bearer {}",
        "Cookie: sessionid={}; theme=dark",
        "redis://:{}@broker:6379/0",
        "postgresql://beamtwin:{}@db/beamtwin",
        "host=db password={} user=beamtwin",
    ],
)
def test_secrets_are_struck_from_messages_and_tracebacks(formatter, form):
    text = line(formatter, form.format(SECRET))

    assert SECRET not in text
    assert text.count(form.format("***")) == 2


def test_the_level_and_the_format_are_settings(monkeypatch):
    monkeypatch.setenv("BEAMTWIN_LOG_FORMAT", "text")
    monkeypatch.setenv("BEAMTWIN_LOG_LEVEL", "DEBUG")
    chosen = logs.configuration()
    assert chosen["formatters"]["line"]["()"] is logs.TextFormatter
    assert (chosen["loggers"]["backend"]["level"], chosen["root"]["level"]) == ("DEBUG", "WARNING")

    monkeypatch.setenv("BEAMTWIN_LOG_LEVEL", "loud")
    with pytest.raises(InputError, match=r"BEAMTWIN_LOG_LEVEL.*'loud' is not one of"):
        logs.configuration()
