"""Keeps SQLite from the two things that are known to corrupt it: network drives, and its WAL-reset bug."""

import contextlib
import ctypes
import os
import sqlite3
import sys
from pathlib import Path

import psutil

from viewer.messages import Message, Problem

__all__: list[str] = []

_NETWORK_FILE_SYSTEMS = ("nfs", "cifs", "smb", "afpfs", "webdav", "davfs", "fuse.sshfs", "fuse.rclone", "glusterfs")
# As SQLite's own checkpoints keep it: 1,000 pages of 16 KB.
MAX_WAL_BYTES = 16 * 1024**2


def has_wal_reset_bug(version: tuple[int, ...] = sqlite3.sqlite_version_info) -> bool:
    """Says whether a write and a checkpoint at one instant can corrupt a database, as 3.51.3's release notes tell."""
    first_fixed = {(3, 44): (3, 44, 6), (3, 50): (3, 50, 7)}.get((version[0], version[1]), (3, 51, 3))
    return version < first_fixed


def checkpoint_alone(database: str) -> None:
    """Folds a long WAL into the database while holding the write lock, so that no writer can meet the checkpoint.

    If another writer has the lock, it leaves the work to that one.
    """
    with contextlib.suppress(OSError, sqlite3.Error):
        if os.path.getsize(f"{database}-wal") <= MAX_WAL_BYTES:
            return
        with (
            contextlib.closing(sqlite3.connect(database, timeout=0, isolation_level=None)) as holder,
            contextlib.closing(sqlite3.connect(database, timeout=0, isolation_level=None)) as folder,
        ):
            holder.execute("BEGIN IMMEDIATE")
            folder.execute("PRAGMA synchronous = FULL")
            folder.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()


def refuse_network_drive(database: Path) -> None:
    if _is_on_the_network(os.path.realpath(database.parent)):
        raise Problem(
            Message(
                "{folder} is on a network drive, where SQLite's database can be corrupted. Move the home to a disk "
                "of this computer, or use PostgreSQL.",
                folder=str(database.parent),
            )
        )


def _is_on_the_network(folder: str) -> bool:
    if sys.platform == "win32":
        remote, drive = 4, os.path.splitdrive(folder)[0]
        return bool(ctypes.windll.kernel32.GetDriveTypeW(f"{drive}\\") == remote)
    above = [mount for mount in psutil.disk_partitions(all=True) if Path(folder).is_relative_to(mount.mountpoint)]
    # Of two mounts at one place, the later hides the earlier.
    nearest = max(reversed(above), key=lambda mount: len(mount.mountpoint), default=None)
    return bool(nearest and nearest.fstype.startswith(_NETWORK_FILE_SYSTEMS))
