"""Installs Beamtwin from a wheel and from git, as an ordinary user and as root, and uses each.

    python tests/benchmarks/installs.py [--python /usr/bin/python3] [--only wheel-user]

Run it as root, with a Python that every user may read. It makes a user and removes it afterwards.
It installs the last commit, and needs a package index. Exits with 1 if an install does not work.
"""

import argparse
import json
import os
import pwd
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = ("wheel-user", "git-root", "wheel-root", "git-user")
PATIENCE_S = 1200
FOR_THE_INDEX = re.compile(r"PIP_.*|NPM_CONFIG_.*|.*_PROXY|SSL_CERT_.*|.*_CA_.*", re.IGNORECASE)


class Miss(Exception):
    pass


def expect(held, what):
    if not held:
        raise Miss(what)


class Account:
    """Runs commands as a user, in an empty home, with nothing of this checkout or its venv."""

    def __init__(self, user, home):
        entry = pwd.getpwnam(user)
        home.mkdir()
        os.chown(home, entry.pw_uid, entry.pw_gid)
        self.home = home
        kept = {name: value for name, value in os.environ.items() if FOR_THE_INDEX.fullmatch(name)}
        environment = {**kept, "HOME": str(home), "PATH": "/usr/bin:/bin", "LANG": "C.UTF-8"}
        ids = {"user": entry.pw_uid, "group": entry.pw_gid, "extra_groups": []}
        self.popen = {"cwd": home, "env": environment, "text": True, **ids}

    def run(self, *command):
        done = subprocess.run(command, capture_output=True, timeout=PATIENCE_S, **self.popen)
        expect(done.returncode == 0, f"{command} failed:\n{done.stdout[-2000:]}{done.stderr}")
        return done.stdout


@contextmanager
def ordinary_user():
    name = f"beamtwin-test-{secrets.token_hex(3)}"
    subprocess.run(["useradd", "--no-create-home", name], check=True)
    try:
        yield name
    finally:
        subprocess.run(["userdel", name], check=True)


def build_wheel(python, scratch):
    builder = Account("root", scratch / "builder")
    builder.run("git", "clone", "--quiet", ROOT, "source")
    builder.run(python, "-m", "venv", "venv")
    builder.run("venv/bin/pip", "wheel", "--no-deps", "--wheel-dir", scratch, "./source")
    [wheel] = scratch.glob("*.whl")
    print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB", flush=True)
    return wheel


def install(account, python, wheel):
    """Without a wheel, from a repository of the user's own."""
    account.run(python, "-m", "venv", "venv")
    if wheel:
        account.run("venv/bin/pip", "install", wheel)
    else:
        account.run("git", "clone", "--quiet", account.home.parent / "source.bundle", "source")
        account.run("venv/bin/pip", "install", f"git+file://{account.home}/source")
        shutil.rmtree(account.home / "source")
    expect("nodejs" not in account.run("venv/bin/pip", "list"), "Node was installed")


@contextmanager
def up(account):
    """Yields the sign-in link. Afterwards nothing of it may be left running."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = account.home / "up.log"
    with log.open("w") as output:
        command = ["venv/bin/beamtwin", "up", "--port", str(port)]
        process = subprocess.Popen(command, stdout=output, stderr=output, **account.popen)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while not (link := re.search(r"http\S+link=\S+", log.read_text())):
            expect(process.poll() is None and time.monotonic() < deadline, log.read_text())
            time.sleep(0.5)
        yield link[0]
    finally:
        process.send_signal(signal.SIGTERM)
        status = process.wait(PATIENCE_S)
    expect(status == 0, f"`up` ended with {status}:\n{log.read_text()}")
    left = subprocess.run(["pgrep", "-af", str(account.home)], capture_output=True, text=True)
    expect(not left.stdout, f"still running: {left.stdout}")


def use(account, link):
    site = link.partition("/sign-in")[0]
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    browser = urllib.request.build_opener(*handlers)
    expect(json.load(browser.open(f"{site}/healthz"))["status"] == "ok", "it is not healthy")
    page = browser.open(link).read().decode()
    files = re.findall(r'(?:src|href)="(/static/[^"]+)"', page)
    expect(any(".js" in file for file in files), "the page has no script")
    for file in files:
        expect(browser.open(site + file).read(), f"{file} is empty")

    token = account.run("venv/bin/beamtwin", "token", "wei", "--role", "dispatcher").strip()
    hold = json.dumps({"kind": "platform.hold", "platform": "JH-U"}).encode()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    command = urllib.request.Request(f"{site}/api/v1/twins/demo/commands", hold, headers)
    expect(browser.open(command).status in (200, 202), "the command was not taken")


def try_out(case, account, python, wheel):
    began = time.monotonic()
    try:
        install(account, python, wheel if case.startswith("wheel") else None)
        installed = time.monotonic()
        with up(account) as link:
            started = time.monotonic()
            use(account, link)
    except (Miss, OSError) as miss:
        print(f"{case}: MISSED: {miss}", flush=True)
        return False
    times = f"installed in {installed - began:.0f} s, first start in {started - installed:.0f} s"
    print(f"{case}: works; {times}", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default="/usr/bin/python3")
    parser.add_argument("--only", action="append", choices=CASES)
    options = parser.parse_args()
    if os.geteuid():
        sys.exit("Run this as root: it tries both root and a user that it makes.")
    with tempfile.TemporaryDirectory(prefix="installs-") as name, ordinary_user() as user:
        scratch, worked = Path(name), []
        scratch.chmod(0o755)
        bundle = ["git", "bundle", "create", "--quiet", scratch / "source.bundle", "HEAD"]
        subprocess.run(bundle, cwd=ROOT, check=True)
        wheel = build_wheel(options.python, scratch)
        for case in options.only or CASES:
            account = Account(user if case.endswith("user") else "root", scratch / case)
            worked.append(try_out(case, account, options.python, wheel))
            shutil.rmtree(account.home)
    sys.exit(0 if all(worked) else 1)


if __name__ == "__main__":
    main()
