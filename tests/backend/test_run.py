"""`./run` and the wheel: the two ways in which Beamtwin gets installed."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.support.stack import own_environment
from tools import bootstrap
from tools.hatch_build import CARRIED

ROOT = Path(__file__).parents[2]


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder) for path in files}


def test_a_step_runs_again_only_when_its_sources_change_or_its_product_goes(tmp_path, monkeypatch):
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    source, product, made = tmp_path / "source", tmp_path / "product", []

    def refresh():
        bootstrap.refresh("it", [source], product, lambda: made.append(product.touch()))
        return len(made)

    source.write_text("one")
    assert (refresh(), refresh()) == (1, 1)
    source.write_text("two")
    assert (refresh(), refresh()) == (2, 2)
    product.unlink()
    assert refresh() == 3


def test_run_keeps_the_meaning_of_relative_paths_and_the_exit_status(tmp_path):
    (tmp_path / "stations.csv").write_text("id,name,km\nA,Alpha,0\nB,Beta,2\n")
    (tmp_path / "run").symlink_to(ROOT / "run")

    def run(*arguments):
        return subprocess.run(["./run", *arguments], cwd=tmp_path, capture_output=True, text=True)

    made, missing = (
        run("line", "new", "stations.csv", "--out", "a b.toml"),
        run("line", "check", "x"),
    )

    assert (made.returncode, (tmp_path / "a b.toml").exists()) == (0, True)
    assert (missing.returncode, missing.stdout) == (2, "")
    assert "Setting up" not in missing.stderr


def test_the_wheel_carries_its_pages_templates_migrations_and_fixtures(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    made = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "dist", "out")
    shutil.copytree(ROOT, source, ignore=made)
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel"]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    (wheel,) = source.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    for folder, place in ({"backend": "backend", "twin": "twin"} | CARRIED).items():
        assert files_in(site / place) >= files_in(source / folder) != set(), folder

    show = (
        "from backend import settings as s; from twin.formats.fixtures import DEMO_LINE;"
        "print(DEMO_LINE, s.STATICFILES_DIRS[0] / 'live.js',"
        " s.TEMPLATES[0]['DIRS'][0] / 'page.html', sep='\\n')"
    )
    shown = subprocess.check_output([sys.executable, "-c", show], cwd=site, env=own_environment())

    paths = [Path(line) for line in shown.decode().splitlines()]
    assert [path.is_relative_to(site) and path.is_file() for path in paths] == [True] * 3
