"""Loading: each item of a disk goes into the library whole, or not at all."""

from viewer.collection.loading.report import Outcome, Progress, Report
from viewer.collection.loading.run import load

__all__ = ["Outcome", "Progress", "Report", "load"]
