"""`olp run`: its options, its report, and what the report measures."""
