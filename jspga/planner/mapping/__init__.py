"""Turns any tables into the planner's sheets, as a mapping says."""
