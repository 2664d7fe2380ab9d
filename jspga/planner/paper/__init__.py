"""Prints a plan: lists of work, route cards and the chart."""
