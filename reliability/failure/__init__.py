"""Small probabilities of failure: approximations at a design point, and rare-event sampling."""
