"""The public functions. Each checks its arguments, calls an analysis or an export, and issues the warnings."""
