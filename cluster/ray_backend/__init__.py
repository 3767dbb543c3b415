"""Running a batch on Ray: its actors, the ways to connect, and jobs."""
