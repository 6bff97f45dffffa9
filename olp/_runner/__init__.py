"""The loop that `run` and `Seller` share (`runner`), and its record with the guard (`ledger`)."""
