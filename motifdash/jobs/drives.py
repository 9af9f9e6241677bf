"""Whether a folder is on a network drive, as home folders are in many labs."""

from pathlib import Path

import psutil

# How the names of network file systems begin, on Linux and macOS. 9p is a Windows drive seen from WSL.
_NETWORK_SYSTEMS = (
    "nfs",
    "cifs",
    "smb",
    "afp",
    "afs",
    "webdav",
    "sshfs",
    "lustre",
    "gpfs",
    "beegfs",
    "ceph",
    "glusterfs",
    "9p",
)


def is_on_network(folder: Path) -> bool:
    folder = folder.resolve()
    if folder.drive.startswith("\\\\"):  # a Windows share
        return True
    holding = [drive for drive in psutil.disk_partitions(all=True) if folder.is_relative_to(drive.mountpoint)]
    if not holding:
        return False
    drive = max(reversed(holding), key=lambda one: len(one.mountpoint))  # a later mount hides an earlier one
    return drive.fstype.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS) or "remote" in drive.opts.split(
        ","
    )
