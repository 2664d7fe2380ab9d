"""Turns a sheet's cells into a table whose columns each have a meaning and a unit."""
