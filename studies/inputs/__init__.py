"""From the quantities of a study to the random inputs of its problem."""
