"""`cyclofem stress`: the stress field at one crank angle."""
