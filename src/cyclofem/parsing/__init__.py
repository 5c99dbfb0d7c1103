"""Text, numbers and units as users write them."""
