def pytest_make_parametrize_id(val):
    """Compressed bytes hold the time, and the workers of one run must agree on the tests' names."""
    return "bytes" if isinstance(val, bytes) else None
