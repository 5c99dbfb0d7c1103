"""`cyclofem study`: models over many cases."""
