"""The checks of a drive's geometry, and the advice that goes with them."""
