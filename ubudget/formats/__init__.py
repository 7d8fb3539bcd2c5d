"""Files, tables and charts, in and out. Knows the engine, not Django."""
