"""Book deliveries, laid out as the standard for local books describes."""
