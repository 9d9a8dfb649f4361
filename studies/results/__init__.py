"""Results on disk and as JSON."""
