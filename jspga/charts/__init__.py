"""Gantt charts, and the lettering of any figure."""
