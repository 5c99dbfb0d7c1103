"""The executor that runs work on several cores or on a cluster, and its checkpoints."""
