import re
import shutil
import subprocess

import pytest
from flask import Flask

from motifdash.errors import InvalidInput
from motifdash.ui.password import configured_password, guard, warn_if_open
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


@pytest.mark.parametrize(("host", "warned"), [("127.0.0.1", False), ("::1", False), ("0.0.0.0", True)])
def test_an_open_server_says_so(host, warned, caplog):
    warn_if_open.cache_clear()
    server = Flask(__name__)
    guard(server, None)
    server.test_client().get("/", environ_overrides={"SERVER_NAME": host})
    assert ("no password" in caplog.text) == warned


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
