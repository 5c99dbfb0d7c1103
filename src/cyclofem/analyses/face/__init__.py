"""`cyclofem face`: the load across the face of a tooth."""
