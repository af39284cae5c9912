"""The review page and the REST API, over one `Library`. It needs the `web` extra."""
