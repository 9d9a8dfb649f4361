"""Plain sampling, and the statistics of a sample with their errors."""
