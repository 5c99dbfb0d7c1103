"""`cyclofem life`: the life to pitting."""
