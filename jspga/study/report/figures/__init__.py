"""A file for each kind of figure. writing.py lists them."""
