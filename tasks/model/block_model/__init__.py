"""The flow of blocks on timelines. It is tight and quick, and knows no unit by name."""
