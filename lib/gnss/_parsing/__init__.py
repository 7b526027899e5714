"""The parts of parsing that not every program needs. Each is loaded on first use."""
