"""Pages that show plans to loaders and planners."""

from islands.report.site import pages

__all__ = ["pages"]
