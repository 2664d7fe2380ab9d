"""Keeps the log of what has happened on the shop floor, and reads a workbook together with it."""
