"""Files that other accounts on the machine must not read: uploads, a password, the cluster's key."""

from pathlib import Path

_OWN_NAMES = ("jobs.sqlite", "password", "had-a-password", "cluster.pem")


def private_file(path: Path) -> Path:
    """Make the file if need be, and keep it, its companions and its folder to this account.

    A folder that holds other things too, such as a home folder, keeps its permissions.
    """
    folder = path.parent
    folder.mkdir(0o700, parents=True, exist_ok=True)
    path.touch(0o600)
    for own in folder.glob(f"{path.name}*"):
        own.chmod(0o600)
    is_ours = folder.stat().st_uid == path.stat().st_uid
    if is_ours and all(other.name.startswith(_OWN_NAMES) for other in folder.iterdir()):
        folder.chmod(0o700)
    return path
