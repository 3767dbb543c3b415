"""A trip's stages: what its islands are asked to do next, by each method."""
