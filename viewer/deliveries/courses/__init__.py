"""Course deliveries, laid out as the standard for open courses describes."""
