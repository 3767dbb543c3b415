"""Learning a depot's weights from its planners' plans. docs/learning.md has the method."""
