"""A run: read, join, select, resolve, make tables, and write them to a sink.

`pipeline` resolves for every run. `first` gives a library's first run to one of the `sinks`, and
`later` writes what differs from the stored authors in each one after that.
"""
