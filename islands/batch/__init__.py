"""Searching many trips at once, as plain logic that one process or a cluster can drive.

An agenda decides which trips to search and with what budget, and hands out tickets. The schedule
turns tickets into calls, and `perform` answers a call wherever it runs.
"""
