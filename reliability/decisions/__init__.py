"""What to build: searches that run another analysis at trial values of an input."""
