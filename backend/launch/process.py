"""Child processes that never outlive the one that started them."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from backend.launch import orphans

START_TIMEOUT_S = 180
STOP_TIMEOUT_S = 15
LOG_LIMIT_BYTES = 10_000_000
_PR_SET_PDEATHSIG = 1

_stop_signals: list[int] = []


class LaunchError(Exception):
    """A server did not start, or stopped by itself."""


class Child:
    """It runs in a session of its own, so that Ctrl-C reaches it only through us."""

    def __init__(
        self,
        name: str,
        command: Sequence[str | Path],
        log: Path,
        stop_signal: signal.Signals = signal.SIGTERM,
        **popen: Any,
    ) -> None:
        self.name, self.log = name, log
        self._command, self._stop_signal, self._popen = command, stop_signal, popen
        self.start()

    def start(self) -> None:
        if self.log.exists() and self.log.stat().st_size > LOG_LIMIT_BYTES:
            self.log.replace(self.log.with_suffix(".old"))
        with self.log.open("ab") as output:
            self.process: subprocess.Popen[bytes] = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                preexec_fn=_signal_when_orphaned(self._stop_signal),
                **self._popen,
            )
        self._asked_to_stop = False
        orphans.note(self.log, self.process.pid, self._stop_signal)

    def ask_to_stop(self) -> None:
        if not self._asked_to_stop:
            self._asked_to_stop = True
            self.process.send_signal(self._stop_signal)
            self.process.send_signal(signal.SIGCONT)  # it may be frozen

    def stop(self) -> None:
        self.ask_to_stop()
        try:
            self.process.wait(STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        orphans.strike_off(self.log)

    def failure(self, what: str) -> LaunchError:
        tail = "\n".join(self.log.read_text(errors="replace").splitlines()[-15:])
        return LaunchError(f"{self.name} {what}. The end of {self.log}:\n{tail}")

    def check(self) -> None:
        if self.process.poll() is not None:
            raise self.failure(f"stopped with status {self.process.returncode}")


@contextmanager
def running(
    name: str,
    command: Sequence[str | Path],
    log: Path,
    stop_signal: signal.Signals = signal.SIGTERM,
    **popen: Any,
) -> Iterator[Child]:
    child = Child(name, command, log, stop_signal, **popen)
    try:
        yield child
    finally:
        child.stop()


def defer_stop_signals() -> None:
    """From now on a stop signal takes effect in `pause`, never inside a migration or a cleanup."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as by nohup
            signal.signal(number, lambda received, _: _stop_signals.append(received))


def pause(seconds: float) -> None:
    time.sleep(seconds)
    if _stop_signals:
        raise KeyboardInterrupt


def wait_until(ready: Callable[[], bool], child: Child, *others: Child) -> None:
    """Wait for `child` to be ready. Fail as soon as it or any of `others` stops."""
    deadline = time.monotonic() + START_TIMEOUT_S
    while not ready():
        for each in (child, *others):
            each.check()
        if time.monotonic() > deadline:
            raise child.failure(f"was not ready after {START_TIMEOUT_S} s")
        pause(0.1)


def _signal_when_orphaned(stop_signal: signal.Signals) -> Callable[[], object] | None:
    if sys.platform == "linux":
        prctl = ctypes.CDLL(None).prctl
        return lambda: prctl(_PR_SET_PDEATHSIG, int(stop_signal))
    return None
