"""Spreadsheets' own files. Each library takes longer to import than most runs take."""
