"""Backs a library up into a zip or a folder, on request or on a schedule, and restores it."""

from viewer.collection.backup.disks import SAME_DISK as SAME_DISK
from viewer.collection.backup.disks import has_lost_its_mark as has_lost_its_mark
from viewer.collection.backup.disks import shares_the_librarys_disk as shares_the_librarys_disk
from viewer.collection.backup.folder import back_up_into as back_up_into
from viewer.collection.backup.folder import refuse_unfit_folder as refuse_unfit_folder
from viewer.collection.backup.folder import states_in as states_in
from viewer.collection.backup.folder import time_of as time_of
from viewer.collection.backup.format import create_private as create_private
from viewer.collection.backup.live_restore import RUNNING_FILE as RUNNING_FILE
from viewer.collection.backup.live_restore import found_backups as found_backups
from viewer.collection.backup.live_restore import restore_percent as restore_percent
from viewer.collection.backup.live_restore import start_restore as start_restore
from viewer.collection.backup.live_restore import take_result as take_result
from viewer.collection.backup.restoring import restore
from viewer.collection.backup.schedule import BACKUP_QUEUE as BACKUP_QUEUE
from viewer.collection.backup.schedule import backup_warnings as backup_warnings
from viewer.collection.backup.schedule import has_items as has_items
from viewer.collection.backup.schedule import note_backup as note_backup
from viewer.collection.backup.schedule import start_backup_job as start_backup_job
from viewer.collection.backup.zip_backup import back_up

__all__ = ["back_up", "restore"]
