"""The contact iteration, and the contact laws that it solves."""
