"""Seeded trials that kill a piece of work on a home, or fill its disk, and then examine the home."""
