"""Pages that show plans to loaders and planners."""
