"""An instance, in and out. Each form is a file here, and forms.py lists them."""
