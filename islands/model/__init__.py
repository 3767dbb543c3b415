"""Trips, trailers, plans and settings, with the rules and penalties in plain Python."""
