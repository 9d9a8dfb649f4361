"""The terminal summary and the HTML report. Both read only a result's datasets."""
