import re
import shutil
import subprocess

import pytest
from flask import Flask

from motifdash.errors import InvalidInput
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.store import Store
from motifdash.ui.password import configured_password, guard
from tests.support import ROOT


def test_a_server_that_has_had_a_password_does_not_start_without_one(tmp_path, monkeypatch):
    monkeypatch.setenv("MOTIFDASH_PASSWORD", "")
    assert configured_password(tmp_path) is None
    monkeypatch.setenv("MOTIFDASH_PASSWORD", "sésame")
    assert configured_password(tmp_path) == "sésame"
    assert not any(path.read_bytes() for path in tmp_path.iterdir())
    monkeypatch.setenv("MOTIFDASH_PASSWORD", "")
    with pytest.raises(InvalidInput, match=r"\.env.*MOTIFDASH_NO_PASSWORD=1"):
        configured_password(tmp_path)
    monkeypatch.setenv("MOTIFDASH_NO_PASSWORD", "1")
    assert configured_password(tmp_path) is None
    monkeypatch.delenv("MOTIFDASH_NO_PASSWORD")
    assert configured_password(tmp_path) is None


def guarded(folder, listening_on):
    server = Flask(__name__)
    server.get("/")(lambda: "in")
    guard(server, folder, listening_on)
    return server.test_client()


@pytest.mark.parametrize("listening_on", ["0.0.0.0", None])
def test_a_reachable_server_makes_keeps_and_prints_a_password(listening_on, tmp_path, capsys, monkeypatch):
    outside = {"base_url": "http://lab.example", "environ_overrides": {"REMOTE_ADDR": "192.0.2.1"}}
    client = guarded(tmp_path, listening_on)
    password = re.search(r"password is (\w+)", capsys.readouterr().err)[1]
    assert client.get("/", **outside).status_code == 401
    assert client.get("/", **outside | {"base_url": "http://127.0.0.1"}).status_code == 401
    assert guarded(tmp_path, listening_on).get("/", auth=("me", password), **outside).text == "in"
    monkeypatch.setenv("MOTIFDASH_NO_PASSWORD", "1")
    assert guarded(tmp_path, listening_on).get("/", **outside).text == "in"


@pytest.mark.parametrize(
    ("name", "status"),
    [("localhost:8050", 200), ("127.0.0.1", 200), ("[::1]:80", 200), ("rebound.example", 400)],
)
def test_on_loopback_only_its_own_names_are_answered(name, status, tmp_path, monkeypatch):
    assert guarded(tmp_path, "127.0.0.1").get("/", headers={"Host": name}).status_code == status
    monkeypatch.setenv("MOTIFDASH_PASSWORD", "x")
    assert guarded(tmp_path, "127.0.0.1").get("/", headers={"Host": name}, auth=("me", "x")).text == "in"


def test_uploads_are_kept_from_other_accounts_in_an_old_folder_too(tmp_path):
    (tmp_path / "jobs.sqlite").touch(0o644)
    tmp_path.chmod(0o755)
    Store(tmp_path).add_upload(b"mine")
    assert {path.stat().st_mode & 0o077 for path in (tmp_path, *tmp_path.iterdir())} == {0}
    (tmp_path / "thesis.txt").touch()
    tmp_path.chmod(0o755)
    Store(tmp_path)
    assert tmp_path.stat().st_mode & 0o777 == 0o755


def test_the_local_cluster_lets_in_nobody_without_its_keys():
    from distributed import Client
    from distributed.security import Security

    cluster = Cluster(workers=1)
    try:
        assert cluster.threads() == 1
        address = cluster._client.scheduler.address
        for stranger, keys in ((address.replace("tls:", "tcp:"), None), (address, Security.temporary())):
            with pytest.raises(OSError, match=r"(?i)connect|certificate|tls"):
                Client(stranger, security=keys, timeout=0.5, set_as_default=False)
    finally:
        cluster.close()


def set_password(folder, typed):
    """Run the line that the manual gives, in a shell."""
    (line,) = re.findall(r"^sh set-password.*$", (ROOT / "docs" / "server.md").read_text("utf-8"), re.M)
    shutil.copy(ROOT / "set-password.sh", folder)
    return subprocess.run(line, shell=True, cwd=folder, input=f"{typed}\n".encode(), capture_output=True)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("Lake$uperior9", '"Lake$$uperior9"'),
        ("$almon2026", '"$$almon2026"'),
        (" it's #1 `sésame` ", '" it\'s #1 `sésame` "'),
        ('say "\\n"', r'"say \"\\n\""'),
    ],
)
def test_the_documented_line_keeps_a_password_as_typed(tmp_path, typed, written):
    """``make test-compose`` checks that Compose reads these back."""
    (tmp_path / ".env").write_text("MOTIFDASH_PASSWORD=old\nMOTIFDASH_PORT=80\n")
    assert set_password(tmp_path, typed).returncode == 0
    assert (tmp_path / ".env").read_text("utf-8") == f"MOTIFDASH_PORT=80\nMOTIFDASH_PASSWORD={written}\n"


def test_an_empty_password_is_refused(tmp_path):
    assert set_password(tmp_path, "").returncode == 1
    assert not (tmp_path / ".env").exists()
