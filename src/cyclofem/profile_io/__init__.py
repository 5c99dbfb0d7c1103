"""The readers of profiles and drawings."""
