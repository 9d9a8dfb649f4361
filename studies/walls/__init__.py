"""What the two wall models share: the base, stability, movement, and their part of a report."""
