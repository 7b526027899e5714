"""Each target has `run(data)`, which raises on a fault and else gives plain data."""
