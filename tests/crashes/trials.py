"""`python -m tests.crashes.trials FIRST COUNT` runs the trials with those seeds, and prints their tally as JSON."""

import json
import logging
import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from tests.crashes import faults
from tests.crashes.homes import BINNED, CORRECTED_WORD, NEW_WORD, OLD_WORD, correct, fill_old_home, served, write_disks
from tests.services import SERVER_VARIABLE, copy_database
from tests.support import TRAVELS, assert_store_is_exact, open_library, variables
from viewer.collection.backup import back_up, restore
from viewer.collection.load_lock import sweep
from viewer.collection.loading import Progress, load
from viewer.collection.recycle_bin import BinnedVersion
from viewer.collection.staff import bin_actions
from viewer.collection.staff.items import delete_item
from viewer.messages import Problem
from viewer.settings import read_settings

# Their number has no factor in common with that of the faults, so 21 seeds in a row try every fault on each.
WORKS = ("load", "backup", "restore", "correct", "delete", "bring_back", "purge")
EDITS = WORKS[3:]


class Trials:
    def __init__(self, folder):
        self.home, self.zip = folder / "home", folder / "backup.zip"
        self.old_home, self.good_zip = folder / "old-home", folder / "good.zip"
        old_disk, self.disk = write_disks(folder)
        with open_library(self.old_home) as library:
            fill_old_home(library, old_disk)
        self.old = served(self.old_home)
        self._begin_with(self.old_home)
        # Each is counted on the home that its trials begin with, or a fault could be due after the last step.
        self.steps = {"backup": faults.run(self.backup)[1]}
        self.zip.unlink()
        self.steps["load"] = faults.run(self.load)[1]
        assert faults.run(self.backup)[0] == faults.FINISHED
        self.new = served(self.home)
        for items, word in ((self.old, OLD_WORD), (self.new, NEW_WORD)):
            assert all({("search", word), ("books", word)} <= items[key].keys() for key in self.old if key != BINNED)
        assert ("search", CORRECTED_WORD) in self.old[TRAVELS] and self.old[BINNED].keys() == {"bin"}
        self.zip.rename(self.good_zip)
        self._begin_with(None)
        self.steps["restore"] = faults.run(self.restore)[1]
        self.results = {"load": self.new, "backup": self.old, "restore": self.new}
        for work in EDITS:
            self._begin_with(self.old_home)
            self.steps[work] = faults.run(getattr(self, work))[1]
            self.results[work] = served(self.home)
            assert self.results[work] != self.old

    def _begin_with(self, home):
        shutil.rmtree(self.home, ignore_errors=True)
        if home:
            shutil.copytree(home, self.home)
        if SERVER_VARIABLE in os.environ:
            copy_database(os.environ[SERVER_VARIABLE], home, self.home)

    def load(self):
        with open_library(self.home) as library:
            return load(library, [self.disk], replace=True).succeeded

    def backup(self):
        with open_library(self.home) as library:
            return not back_up(library, self.zip, Progress())

    def restore(self, file=None):
        return not restore(read_settings(variables(self.home)), file or self.good_zip, Progress())

    def correct(self):
        return self._at_the_desk(lambda library: correct(library, TRAVELS, 1))

    def delete(self):
        return self._at_the_desk(lambda library: delete_item(library, "admin", TRAVELS))

    def bring_back(self):
        return self._at_the_desk(lambda library: bin_actions.bring_back(library, "admin", _binned_key(library)))

    def purge(self):
        return self._at_the_desk(lambda library: bin_actions.purge(library, "admin", _binned_key(library)))

    def _at_the_desk(self, change):
        try:
            with open_library(self.home) as library:
                change(library)
        except (OSError, SQLAlchemyError):
            return False  # The desk's error page names the cause.
        return True

    def run(self, seed):
        """Breaks the work once or twice running, examines what is left each time, and then lets it finish."""
        chance = random.Random(seed)
        work, fault = WORKS[seed % len(WORKS)], list(faults.FAULTS)[seed % len(faults.FAULTS)]
        self._begin_with(None if work == "restore" else self.old_home)
        self.zip.unlink(missing_ok=True)
        endings = []
        for _ in range(chance.choice([1, 1, 2])):
            step = chance.randrange(self.steps[work])
            endings.append(faults.run(getattr(self, work), step, lambda: faults.FAULTS[fault](chance))[0])
            if is_done := self._after_edit(work) if work in EDITS else getattr(self, f"_after_{work}")():
                break
            assert endings[-1] != faults.FINISHED, "it claimed a success"
        if work == "load" or not is_done:
            assert getattr(self, work)()
        if work == "backup":
            assert not self.zip.with_suffix(".zip.part").exists()
            self._begin_with(None)
            assert self.restore(self.zip)
        assert served(self.home) == self.results[work]
        with open_library(self.home) as library:
            if work in EDITS:
                sweep(library)  # As the next job does, where one was stopped between its commit and its sweep.
            assert_store_is_exact(library)
        return f"{work}, {fault}: {endings[0]}"

    def _after_load(self):
        now = served(self.home)
        assert self.old.keys() <= now.keys()
        assert all(item in (self.old.get(key), self.new[key]) for key, item in now.items())
        return now == self.new

    def _after_edit(self, work):
        now = served(self.home)
        assert now in (self.old, self.results[work])
        return now != self.old

    def _after_backup(self):
        assert served(self.home) == self.old
        return self.zip.exists()

    def _after_restore(self):
        try:
            now = served(self.home)
        except Problem as refusal:
            assert "restore" in str(refusal)
            return False
        assert now in ({}, self.new)
        return bool(now)


def _binned_key(library):
    with library.reading() as session:
        return session.scalars(select(BinnedVersion.key)).one()


def run_trials(seeds):
    logging.disable()
    tally = Counter()
    with tempfile.TemporaryDirectory(prefix="shuying-crashes-") as folder:
        trials = Trials(Path(folder))
        for seed in seeds:
            try:
                tally[trials.run(seed)] += 1
            except BaseException as error:
                error.add_note(f"in the trial with seed {seed}")
                raise
    return {"steps": trials.steps, "endings": dict(sorted(tally.items()))}


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    print(json.dumps(run_trials(range(first, first + count))))
