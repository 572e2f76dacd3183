"""Loading: each item of a disk goes into the library whole, or not at all."""

from viewer.collection.loading.report import Outcome, Report
from viewer.collection.loading.run import load
from viewer.deliveries.progress import Progress

__all__ = ["Outcome", "Progress", "Report", "load"]
