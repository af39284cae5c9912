"""Tell whether a folder is synced or on the network, where a database's files are not safe."""

import logging
import os
import re
from pathlib import Path

import psutil

from graphres.messages import command, printable

_SERVICES = re.compile(
    r"(OneDrive|Dropbox|Google ?Drive|My Drive|iCloud ?Drive|Nextcloud|ownCloud|Seafile"
    r"|Synology ?Drive|pCloud ?Drive|Box Sync)([ -].*|\d*)",
    re.IGNORECASE,
)
_MAC_FOLDERS = {"Mobile Documents": "iCloud Drive", "CloudStorage": "a cloud service"}
_MARKERS = {".dropbox.cache": "Dropbox", ".stfolder": "Syncthing"}
_NETWORK = re.compile(r"nfs\d?|cifs|smb\w*|afpfs|webdav|davfs|9p|fuse\.(sshfs|rclone|gvfsd-fuse)")


def warning(library: Path) -> str | None:
    """What to tell the owner of a library that lies in such a place."""
    path = library.resolve()
    service = _synced_by(path)
    if service:
        risk = f"is synced by {service}, which can copy a database half written"
    elif _on_network(path):
        risk = "is on a network drive, where a lost connection can damage a database"
    else:
        return None
    return (
        f"{path} {risk}. Keep the library in a local folder, named with --library, and put "
        f"backups here instead: `{command('db', 'backup', 'FILE', library=library)}`."
    )


def warn(library: Path) -> None:
    """Log the warning, if there is one. Python prints it unless logging is set up otherwise."""
    text = warning(library)
    if text:
        logging.getLogger("graphres").warning("Warning: %s", printable(text))


def _synced_by(path: Path) -> str | None:
    for folder in (path, *path.parents):
        match = _SERVICES.fullmatch(folder.name)
        if match:
            return match[1]
        if folder.parent.name == "Library" and folder.name in _MAC_FOLDERS:
            return _MAC_FOLDERS[folder.name]
        if folder.name in ("Desktop", "Documents"):  # a Mac syncs these two where they are
            twin = folder.parent / "Library/Mobile Documents/com~apple~CloudDocs" / folder.name
            if os.path.lexists(twin):
                return "iCloud Drive"
        for marker, service in _MARKERS.items():
            if os.path.lexists(folder / marker):
                return service
    return None


def _on_network(path: Path) -> bool:
    if path.drive.startswith("\\\\"):  # Windows resolves a mapped drive to its share
        return True
    mounts = [m for m in psutil.disk_partitions(all=True) if path.is_relative_to(m.mountpoint)]
    nearest = max(mounts, key=lambda mount: len(mount.mountpoint), default=None)
    return bool(nearest and (_NETWORK.fullmatch(nearest.fstype) or "remote" in nearest.opts))
