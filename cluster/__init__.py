"""Running the planner: the command line, Ray actors and job submission."""
