"""A gravity wall with its backfill, ground and water in an earthquake, by finite elements."""
