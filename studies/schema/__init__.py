"""The parts of a study file that every model and analysis shares."""
