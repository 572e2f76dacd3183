"""The acceptance check: a delivery against the standards, on the same reading that loading uses."""
