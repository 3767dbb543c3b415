"""Searching many trips at once, as plain logic that one process or a cluster can drive.

A budget decides which trips to search and for how long, and hands out tasks. The dispatcher deals
their steps out in calls, and a worker answers a call wherever it runs. An engine holds the
dispatcher and the workers, and the run loop stores what it brings back.
"""
