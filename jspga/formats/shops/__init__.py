"""An instance, in and out."""
