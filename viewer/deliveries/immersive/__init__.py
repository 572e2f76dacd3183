"""Immersive resources: a workbook, CSV or JSON-LD file that describes them, with their media beside it."""
