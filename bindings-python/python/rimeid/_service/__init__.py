"""The workings of `Client` and `AsyncClient`."""
