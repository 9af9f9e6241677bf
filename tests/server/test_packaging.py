import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from motifdash.version import VERSION
from tests.support import ROOT, Server, free_port

BIN = Path(sys.executable).parent


def run(*command, cwd=ROOT):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_serves_the_whole_page_outside_the_checkout(tmp_path):
    source = shutil.copytree(
        ROOT,
        tmp_path / "source",
        ignore=shutil.ignore_patterns(".*", "node_modules", "build", "wheels", "*.egg-info", "__pycache__"),
    )
    run(
        sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source
    )  # the wheel is built from the sdist
    (wheel,) = tmp_path.glob("*.whl")
    wanted = {path.relative_to(source).as_posix() for path in (source / "motifdash").rglob("*.*")}
    assert wanted <= set(zipfile.ZipFile(wheel).namelist())
    shutil.rmtree(source)
    # A new environment with the wheel alone, borrowing only the dependencies from this one.
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        tmp_path / "env/bin/python",
        "install",
        "--no-deps",
        "--no-index",
        wheel,
    )
    (site,) = (tmp_path / "env/lib").glob("*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    command, port = tmp_path / "env/bin/motifdash", free_port()
    assert str(site) in run(
        tmp_path / "env/bin/python", "-c", "import motifdash; print(motifdash.__file__)", cwd=tmp_path
    )
    assert "15 species, 23 links" in run(command, "inspect", "example:paper", cwd=tmp_path)
    with Server(tmp_path, port, [str(command), "--port", str(port)], cwd=tmp_path) as server:
        links = re.findall(r'(?:src|href)="/([^"]+)"', server.http.get(server.url).text)
        assert {link.split("?")[0] for link in links} >= {
            path.relative_to(ROOT).as_posix()
            for path in (ROOT / "assets").rglob("*.*")
            if path.suffix != ".ts"
        }
        assert all(server.http.get(server.url + link).ok for link in links)
        assert "Stable yet reactive" in str(server.ask("lesson"))


@pytest.mark.skipif(sys.platform != "linux", reason="hadolint is installed on Linux only")
def test_the_dockerfile_lints_clean():
    assert run(BIN / "hadolint", "Dockerfile") == ""


def test_compose_is_valid_and_publishes_only_the_web_port():
    run(BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", "compose.yaml")
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert all(service["restart"] and service["healthcheck"] for service in services.values())
    assert "'--memory-limit', '0'" in str(services["worker"]["command"])
    assert ".env" in (ROOT / ".gitignore").read_text().split()
    assert (ROOT / ".dockerignore").read_text()[0] == "*"
    assert str(services["web"]["command"]).replace("'", '"') in (ROOT / "Dockerfile").read_text()


def test_the_image_pins_every_requirement_within_its_range():
    def on(platform, file):
        lines = [line for line in (ROOT / file).read_text().lower().splitlines() if not line.startswith("#")]
        return [x for x in map(Requirement, lines) if x.marker is None or x.marker.evaluate(platform)]

    for system, numba in (("linux", "0.68"), ("darwin", "0.62")):
        platform = {"sys_platform": system, "platform_machine": "x86_64"}
        pins = {pin.name: str(pin.specifier).lstrip("=") for pin in on(platform, "constraints.txt")}
        assert pins["numba"].startswith(numba)
        assert all(pins[wanted.name] in wanted.specifier for wanted in on(platform, "requirements.txt"))


def test_the_citation_file_is_valid_and_current():
    run(
        BIN / "check-jsonschema",
        "--builtin-schema",
        "vendor.citation-file-format",
        "--force-filetype",
        "yaml",
        "CITATION.cff",
    )
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == VERSION


def test_kernels_run_where_no_usual_folder_can_be_written(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from motifdash.numerics import compiled\ntwice = compiled(lambda x: 2 * x)\n"
    )
    (tmp_path / "__pycache__").write_text("a file where the folder should be")
    blocked = str(tmp_path / "__pycache__" / "home")
    settings = [f"HOME={blocked}", f"XDG_CACHE_HOME={blocked}", f"TMPDIR={tmp_path}", "NUMBA_CACHE_DIR="]
    assert (
        run("env", *settings, sys.executable, "-c", "import kernel; print(kernel.twice(2))", cwd=tmp_path)
        == "4\n"
    )
