"""Marks each test by what it needs, from its fixtures, and gives pytest the option --quick."""
