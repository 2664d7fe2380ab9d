"""A file for each kind of table. writing.py lists them."""
