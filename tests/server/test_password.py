import pytest
from flask import Flask

from motifdash.errors import InvalidInput
from motifdash.ui.password import configured_password, guard, warn_if_open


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
