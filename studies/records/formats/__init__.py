"""A module for each format of record, with `recognises(head)` and `read(source)`."""
