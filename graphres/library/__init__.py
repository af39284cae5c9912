"""The use cases: load, resolve, browse, explain, decide, match. `api.Library` gathers them."""
