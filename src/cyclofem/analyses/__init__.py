"""What is computed from the models' solutions."""
