"""Tables, figures and the page. It computes nothing."""
