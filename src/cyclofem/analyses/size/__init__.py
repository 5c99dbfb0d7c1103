"""`cyclofem size`: a drive from its torque and ratio."""
