"""A library's institutions: drawn in a run, decided on, and looked up."""
